/* Reads the solution: at nodes. */
#include <math.h>

#include "api/data/pass.h"
#include "api/results/at_nodes.h"
#include "api/results/parts.h"
#include "fem/cell_map.h"

static Box owned_nodes(const bh_solver *solver) {
    return mesh_owned_nodes(&solver->mesh, solver->mg.level->cells);
}

bh_block bh_get_block(const bh_solver *solver) {
    bh_block block = {.count = {0, 0, 1}};
    if (!solver) return block;
    Box nodes = owned_nodes(solver);
    for (int a = 0; a < solver->mesh.dim; a++) {
        block.first[a] = nodes.lo[a];
        block.count[a] = box_extent(nodes, a);
    }
    return block;
}

double bh_get_coordinate(const bh_solver *solver, int axis, int64_t node) {
    if (!solver || axis < 0 || axis > 2 || node < 0 || node >= solver->info.nodes[axis]) return NAN;
    return bh_node_coordinate(&solver->basis, &solver->mesh, axis, node);
}

static bh_status nodes_of_part(const bh_solver *solver, const bh_block *part, const double *values,
                               Box *nodes, bh_error *error) {
    *nodes = owned_nodes(solver);
    if (!narrow_to_part(&solver->mesh, part, nodes))
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the part is not within this rank's nodes; see bh_get_block");
    if (!values && !box_is_empty(*nodes))
        return BH_FAIL(error, BH_BAD_INPUT, "the array for the solution is NULL");
    return BH_OK;
}

bh_status bh_get_solution(bh_solver *solver, const bh_block *part, double *values,
                          bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_solver(solver, error));
    Box nodes;
    BH_TRY(nodes_of_part(solver, part, values, &nodes, error));
    if (!box_is_empty(nodes))
        solver->mg.backend->read(solver->mg.device, &solver->system->x, nodes, values);
    return solver->mg.backend->check(solver->mg.device, error);
}

typedef struct {
    const bh_solver *solver;
    const Quantity *quantity;
    Box wanted;
    Tiling tiles;
} Request;

static Footprint footprint(const void *request, int64_t index) {
    const Request *job = request;
    const Mesh *mesh = &job->solver->mesh;
    Box tile = box_tile(&job->tiles, index);
    Box nodes = box_intersect(mesh_owned_nodes(mesh, tile), job->wanted);
    return (Footprint){box_is_empty(nodes) ? nodes : bh_nodes_for_quantity(mesh, tile), nodes};
}

static bh_status find_quantity(const void *request, const Tile *tile, bh_error *error) {
    (void)error;
    const Request *job = request;
    if (!box_is_empty(tile->nodes.added))
        bh_quantity_at_nodes(job->solver, job->quantity, box_tile(&job->tiles, tile->index),
                             tile->nodes.added, tile->scratch);
    return BH_OK;
}

static bh_status get_at_nodes(bh_solver *solver, const Quantity *quantity, const bh_block *part,
                              double *values, bh_error *error) {
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    Box wanted;
    BH_TRY(nodes_of_part(solver, part, values, &wanted, error));
    if (box_is_empty(wanted)) return mg->backend->check(mg->device, error);
    /* The work vector q is free between solves, and lets `values` be in device memory. */
    mg->backend->combine(mg->device, wanted, 0, &system->b, 0, &system->q);
    Request job = {solver, quantity, wanted, bh_host_tiles(&solver->mesh, mg->level->cells)};
    Pass pass = {job.tiles.count,      true, source_of(solver, quantity),
                 &system->q,           &job, footprint,
                 .work = find_quantity};
    BH_TRY(bh_run_pass(solver, &pass, error));
    mg->backend->read(mg->device, &system->q, wanted, values);
    if (mesh_has_openings(&solver->mesh)) /* no NaN may stay where a solve does not write */
        mg->backend->combine(mg->device, wanted, 0, &system->b, 0, &system->q);
    return mg->backend->check(mg->device, error);
}

bh_status bh_get_derivative(bh_solver *solver, const int derivative[3], const bh_block *part,
                            double *values, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_solver(solver, error));
    Quantity quantity;
    BH_TRY(bh_derivative_of(&solver->mesh, derivative, &quantity, error));
    return get_at_nodes(solver, &quantity, part, values, error);
}

bh_status bh_get_quantity(bh_solver *solver, bh_quantity name, const bh_block *part, double *values,
                          bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_solver(solver, error));
    Quantity quantity;
    BH_TRY(bh_quantity_of(solver, name, &quantity, error));
    return get_at_nodes(solver, &quantity, part, values, error);
}
