/* Loads and starting points from nodal values. */
#include <math.h>

#include "api/data/data.h"
#include "api/data/held.h"
#include "api/data/pass.h"
#include "fem/plate_boxes.h"

/* Nodes that only missing cells touch stay zero, whatever the array has there. */
static void copy_on_plate(bh_solver *solver, const double *values) {
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    const Mesh *mesh = &solver->mesh;
    mg->backend->zero(mg->device, &system->q);
    mg->backend->add(mg->device, &system->q, system->b.nodes, values);
    Box around = mesh_surround(mesh, system->level->cells, uniform_reach(1, 1));
    FOR_PLATE_BOXES (cells, mesh, around) {
        Box nodes = box_intersect(mesh_closure(mesh, cells), system->b.nodes);
        if (!box_is_empty(nodes))
            mg->backend->combine(mg->device, nodes, 1, &system->q, 0, &system->p);
    }
    mg->backend->zero(mg->device, &system->q);
}

/* Puts the values in the system's p. */
static bh_status take_values(bh_solver *solver, const double *values, const char *name,
                             bh_error *error) {
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    Box nodes = system->b.nodes;
    mg->backend->zero(mg->device, &system->p);
    if (box_is_empty(nodes)) return BH_OK;
    if (!values)
        return BH_FAIL(
            error, BH_BAD_INPUT,
            "the array for the %s is NULL on rank %d; pass one on every rank that has nodes", name,
            solver->team.rank);
    double sums[2];
    if (mesh_has_openings(&solver->mesh))
        copy_on_plate(solver, values);
    else
        mg->backend->add(mg->device, &system->p, nodes, values);
    mg->backend->dots(mg->device, nodes, &system->p, &system->p, &system->p, sums);
    if (isfinite(sums[0])) return BH_OK;
    return BH_FAIL(
        error, BH_BAD_INPUT,
        "the %s has a value on rank %d that is NaN, infinite or beyond 1e150; check the array",
        name, solver->team.rank);
}

typedef struct {
    const bh_solver *solver;
    Tiling tiles;
} Integration;

static Footprint footprint(const void *job, int64_t index) {
    return (Footprint){.read = box_tile(&((const Integration *)job)->tiles, index)};
}

static bh_status integrate_tile(const void *job, const Tile *tile, bh_error *error) {
    (void)error;
    const bh_solver *solver = ((const Integration *)job)->solver;
    TileScratch *scratch = tile->scratch;
    Box nodes = tile->nodes.read;
    FOR_AXES (a)
        for (int64_t i = 0; i < box_extent(nodes, a); i++)
            scratch->x[a][i] = node_weight(&solver->basis, &solver->mesh, a, nodes.lo[a] + i);
    const double *row = scratch->nodal;
    int64_t length = box_extent(nodes, 0);
    wide integral = 0;
    for (int64_t z = 0; z < box_extent(nodes, 2); z++) {
        for (int64_t y = 0; y < box_extent(nodes, 1); y++, row += length) {
            double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(8)
            for (int64_t x = 0; x < length; x++) sum += scratch->x[0][x] * row[x];
            integral += sum * scratch->x[1][y] * scratch->x[2][z];
        }
    }
    tile->results[0] = integral;
    return BH_OK;
}

wide bh_integrate_vector(bh_solver *solver, const Vector *vector) {
    const int64_t most[3] = {TILE_POINTS, TILE_POINTS, TILE_VALUES / (TILE_POINTS * TILE_POINTS)};
    Integration job = {solver, box_tiling(solver->system->b.nodes, most)};
    Pass pass = {job.tiles.count,       true, vector, .job = &job, .footprint = footprint,
                 .work = integrate_tile};
    (void)bh_run_pass(solver, &pass, NULL); /* the device keeps a failure */
    return pass.sums[0];
}

/* Of the function in p. The caller's array may be on a device, so this reads the vector. */
static void count_force(bh_solver *solver) {
    Weights mass = bh_form_weights(&(Form){.foundation = 1}, &solver->mesh);
    bh_apply_held_rows(solver, &mass, &solver->system->p, solver->held_loads);
    double force = (double)bh_integrate_vector(solver, &solver->system->p);
    bh_team_sum(&solver->team, &force, 1);
    solver->total_force += force;
}

static void add_product_with_mass(bh_solver *solver) {
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    BoxList cells = box_list(system->level->cells);
    count_force(solver);
    mg->backend->zero(mg->device, &system->q);
    mg->backend->apply(mg->device, &solver->mass, &cells, &system->p, NULL, &system->q);
    bh_spread_load(solver);
}

wide bh_assemble_nodal_load(bh_solver *solver) {
    System *system = solver->system;
    Field field = bh_make_field((bh_function){0}, "load", &solver->mesh, NO_FACE);
    field.is_thread_safe = true;
    Term term = {&field, .basis = &solver->basis, .mesh = &system->matrix.mesh,
                 .datum = BH_DATUM_LOAD, .is_nodal = true};
    wide share = 0;
    solver->mg.backend->zero(solver->mg.device, &system->q);
    (void)bh_assemble_term(solver, system, &term, &system->q, &share,
                           NULL); /* the device keeps a failure */
    return share;
}

static void add_by_tiles(bh_solver *solver) {
    double force = (double)bh_assemble_nodal_load(solver);
    bh_team_sum(&solver->team, &force, 1);
    solver->total_force += force;
    bh_spread_load(solver);
}

bh_status bh_add_nodal_load(bh_solver *solver, const double *values, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    bh_error cause;
    bh_status status =
        bh_conclude_data(solver, take_values(solver, values, "load", &cause), &cause, error);
    if (status == BH_OK) {
        bh_system_update_ghosts(solver->system, &solver->system->p);
        (solver->mesh.varies || solver->mesh.discontinuous ? add_by_tiles
                                                           : add_product_with_mass)(solver);
    }
    solver->mg.backend->zero(solver->mg.device, &solver->system->p); /* for its boundary's sake */
    return status == BH_OK ? bh_conclude_data(solver, BH_OK, &cause, error) : status;
}

bh_status bh_set_initial(bh_solver *solver, const double *values, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    if (solver->options.method == BH_METHOD_FMG)
        return BH_FAIL(error, BH_BAD_INPUT, "full multigrid makes its own starting point; use CG");
    System *system = solver->system;
    bh_error cause;
    /* A rank without nodes has no say, since an empty array may or may not be NULL. */
    double given = values && !box_is_empty(system->b.nodes);
    bh_team_max(&solver->team, &given, 1);
    bh_status status = given > 0 ? take_values(solver, values, "starting point", &cause) : BH_OK;
    status = bh_conclude(solver, status, &cause, error);
    if (given > 0 && status == BH_OK) bh_system_combine(system, 1, &system->p, 0, &system->x);
    solver->mg.backend->zero(solver->mg.device, &system->p);
    if (given > 0) solver->bending = &system->x;
    solver->has_initial = status == BH_OK;
    return status;
}
