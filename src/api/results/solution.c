/* Reads the solution: at nodes and at points. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "api/solver.h"

static Box owned_nodes(const bh_solver *solver) {
    return mesh_owned_nodes(&solver->mesh, solver->mg.level->cells);
}

bh_block bh_get_block(const bh_solver *solver) {
    Box nodes = owned_nodes(solver);
    bh_block block = {.count = {0, 0, 1}};
    for (int a = 0; a < solver->mesh.dim; a++) {
        block.first[a] = nodes.lo[a];
        block.count[a] = box_extent(nodes, a);
    }
    return block;
}

double bh_get_coordinate(const bh_solver *solver, int axis, int64_t node) {
    if (axis < 0 || axis > 2 || node < 0 || node >= solver->info.nodes[axis]) return NAN;
    return bh_node_coordinate(&solver->basis, &solver->mesh, axis, node);
}

static bh_status nodes_of_part(const bh_solver *solver, const bh_block *part, const double *values,
                               Box *nodes, bh_error *error) {
    *nodes = owned_nodes(solver);
    for (int a = 0; part && a < solver->mesh.dim; a++) {
        bool within = part->count[a] > 0 && part->first[a] >= nodes->lo[a] &&
                      part->count[a] <= nodes->hi[a] - part->first[a];
        if (part->count[a] != 0 && !within)
            return BH_FAIL(error, BH_BAD_INPUT,
                           "the part is not within this rank's nodes; see bh_get_block");
        nodes->lo[a] = part->first[a];
        nodes->hi[a] = part->first[a] + part->count[a];
    }
    if (!values && !box_is_empty(*nodes))
        return BH_FAIL(error, BH_BAD_INPUT, "the array for the solution is NULL");
    return BH_OK;
}

bh_status bh_get_solution(bh_solver *solver, const bh_block *part, double *values,
                          bh_error *error) {
    Box nodes;
    BH_TRY(nodes_of_part(solver, part, values, &nodes, error));
    if (!box_is_empty(nodes))
        solver->mg.backend->read(solver->mg.device, &solver->system->x, nodes, values);
    return solver->mg.backend->check(solver->mg.device, error);
}

void bh_read_cells(bh_solver *solver, Box cells) {
    solver->mg.backend->read(solver->mg.device, &solver->system->x,
                             mesh_closure(&solver->mesh, cells), solver->scratch->nodal);
}

static bh_status check_derivative(const Mesh *mesh, const int derivative[3], bh_error *error) {
    FOR_AXES (a)
        if (a < mesh->dim && (derivative[a] < 0 || derivative[a] > 2))
            return BH_FAIL(error, BH_BAD_INPUT, "a derivative's order is %d; choose 0, 1 or 2",
                           derivative[a]);
    return BH_OK;
}

/* For each node of the cells, the sum of the derivative over those of them that it belongs to. */
static const double *nodal_derivative(bh_solver *solver, Box cells, const int derivative[3]) {
    const Mesh *mesh = &solver->mesh;
    TileScratch *scratch = solver->scratch;
    const Tabulation *at_nodes = &solver->basis.at_nodes;
    Sampling samples[3], identity[3];
    size_t count = 1;
    FOR_AXES (a) {
        samples[a] = bh_sample_at(at_nodes, mesh, cells, a, a < mesh->dim ? derivative[a] : 0);
        identity[a] = bh_sample_at(at_nodes, mesh, cells, a, 0);
        count *= (size_t)samples[a].cells * samples[a].count;
    }
    bh_read_cells(solver, cells);
    memcpy(scratch->function, bh_nodes_to_samples(samples, scratch), count * sizeof(double));
    return bh_samples_to_nodes(identity, scratch);
}

static int cells_at(const Mesh *mesh, int axis, int64_t node) {
    return 1 + (node % mesh->degree == 0 && node > 0 && node < mesh->cells[axis] * mesh->degree);
}

bh_status bh_get_derivative(bh_solver *solver, const int derivative[3], const bh_block *part,
                            double *values, bh_error *error) {
    const Mesh *mesh = &solver->mesh;
    Multigrid *mg = &solver->mg;
    Vector wanted;
    BH_TRY(check_derivative(mesh, derivative, error));
    BH_TRY(nodes_of_part(solver, part, values, &wanted.nodes, error));
    /* The work vector q is free between solves, and lets `values` be in device memory. */
    Tiling tiles = bh_host_tiles(mesh, mg->level->cells);
    for (int64_t t = 0; t < tiles.count; t++) {
        Box tile = box_tile(&tiles, t), cells = mesh_grow(mesh, tile, uniform_reach(1, 0));
        Box nodes = box_intersect(mesh_owned_nodes(mesh, tile), wanted.nodes);
        if (box_is_empty(nodes)) continue;
        double *mean = solver->scratch->nodal;
        bh_crop(nodal_derivative(solver, cells, derivative), mesh_closure(mesh, cells), nodes,
                mean);
        for (int64_t z = nodes.lo[2]; z < nodes.hi[2]; z++)
            for (int64_t y = nodes.lo[1]; y < nodes.hi[1]; y++)
                for (int64_t x = nodes.lo[0]; x < nodes.hi[0]; x++)
                    *mean++ /= cells_at(mesh, 0, x) * cells_at(mesh, 1, y) * cells_at(mesh, 2, z);
        mg->backend->combine(mg->device, nodes, 0, &solver->system->b, 0, &solver->system->q);
        mg->backend->add(mg->device, &solver->system->q, nodes, solver->scratch->nodal);
    }
    if (!box_is_empty(wanted.nodes))
        mg->backend->read(mg->device, &solver->system->q, wanted.nodes, values);
    return mg->backend->check(mg->device, error);
}

/* Adds the share of each of this rank's cells that the point touches. A point within rounding of a
 * face counts as on it. */
static double share_of_point(bh_solver *solver, Box cell, const wide position[3],
                             const int derivative[3]) {
    const Mesh *mesh = &solver->mesh;
    Box touched = cell;
    FOR_AXES (a) {
        if (a >= mesh->dim) continue;
        wide near = 4 * DBL_EPSILON * (double)mesh->cells[a];
        touched.lo[a] -= derivative[a] > 0 && position[a] < near;
        touched.hi[a] += derivative[a] > 0 && position[a] > 1 - near;
    }
    touched = box_intersect(touched, mesh_cells(mesh));
    Tiling cells =
        box_tiling(box_intersect(touched, solver->mg.level->cells), (int64_t[]){1, 1, 1});
    double sum = 0;
    for (int64_t n = 0; n < cells.count; n++) {
        Box one = box_tile(&cells, n);
        Sampling at_point[3];
        FOR_AXES (a)
            at_point[a] =
                bh_sample_at_point(&solver->basis, mesh, a, position[a] + (cell.lo[a] - one.lo[a]),
                                   a < mesh->dim ? derivative[a] : 0);
        bh_read_cells(solver, one);
        sum += *bh_nodes_to_samples(at_point, solver->scratch);
    }
    return sum / (double)box_volume(touched);
}

bh_status bh_probe_derivative(bh_solver *solver, const int derivative[3], const double point[3],
                              double *value, bh_error *error) {
    Box cell;
    wide position[3];
    BH_TRY(check_derivative(&solver->mesh, derivative, error));
    BH_TRY(bh_locate(&solver->mesh, point, "probe", &cell, position, error));
    *value = share_of_point(solver, cell, position, derivative);
    bh_team_sum(&solver->team, value, 1);
    bh_error cause;
    return bh_conclude(solver, BH_OK, &cause, error);
}

bh_status bh_probe(bh_solver *solver, const double point[3], double *value, bh_error *error) {
    return bh_probe_derivative(solver, (int[]){0, 0, 0}, point, value, error);
}
