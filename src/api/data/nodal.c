/* Data that need no quadrature: nodal values and point loads. */
#include <math.h>

#include "api/data/data.h"
#include "api/results/small_loads.h"

/* Puts the values in the system's p. */
static bh_status take_values(bh_solver *solver, const double *values, const char *name,
                             bh_error *error) {
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    Box nodes = system->b.nodes;
    mg->backend->zero(mg->device, &system->p);
    if (box_is_empty(nodes)) return BH_OK;
    if (!values) return BH_FAIL(error, BH_BAD_INPUT, "the array for the %s is NULL", name);
    double sums[2];
    mg->backend->add(mg->device, &system->p, nodes, values);
    mg->backend->dots(mg->device, nodes, &system->p, &system->p, &system->p, sums);
    if (isfinite(sums[0])) return BH_OK;
    return BH_FAIL(
        error, BH_BAD_INPUT,
        "the %s has a value on rank %d that is NaN, infinite or beyond 1e150; check the array",
        name, solver->team.rank);
}

static void add_product_with_mass(bh_solver *solver) {
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    BoxList cells = box_list(system->level->cells);
    bh_system_update_ghosts(system, &system->p);
    mg->backend->apply(mg->device, &solver->mass, &cells, &system->p, NULL, &system->q);
    bh_spread_load(solver);
}

/* Of the function in p. The caller's array may be on a device, so this reads the vector. */
static double integral_over_tile(bh_solver *solver, Box nodes) {
    TileScratch *scratch = solver->scratch;
    solver->mg.backend->read(solver->mg.device, &solver->system->p, nodes, scratch->nodal);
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
    return (double)integral;
}

static void count_force(bh_solver *solver) {
    Tiling tiles =
        box_tiling(solver->system->b.nodes, (int64_t[]){TILE_POINTS, TILE_POINTS,
                                                        TILE_VALUES / (TILE_POINTS * TILE_POINTS)});
    double force = 0;
    for (int64_t t = 0; t < tiles.count; t++)
        force += integral_over_tile(solver, box_tile(&tiles, t));
    bh_team_sum(&solver->team, &force, 1);
    solver->total_force += force;
}

bh_status bh_add_nodal_load(bh_solver *solver, const double *values, bh_error *error) {
    bh_error cause;
    bh_status status =
        bh_conclude_data(solver, take_values(solver, values, "load", &cause), &cause, error);
    if (status == BH_OK) {
        count_force(solver);
        add_product_with_mass(solver);
    }
    solver->mg.backend->zero(solver->mg.device, &solver->system->p); /* for its boundary's sake */
    return status == BH_OK ? bh_conclude_data(solver, BH_OK, &cause, error) : status;
}

bh_status bh_set_initial(bh_solver *solver, const double *values, bh_error *error) {
    if (solver->options.method == BH_METHOD_FMG)
        return BH_FAIL(error, BH_BAD_INPUT, "full multigrid makes its own starting point; use CG");
    System *system = solver->system;
    bh_error cause;
    bh_status status = values ? take_values(solver, values, "starting point", &cause) : BH_OK;
    status = bh_conclude(solver, status, &cause, error);
    if (values && status == BH_OK) bh_system_combine(system, 1, &system->p, 0, &system->x);
    solver->mg.backend->zero(solver->mg.device, &system->p);
    solver->has_initial = status == BH_OK;
    return status;
}

/* Each rank adds to its own nodes of the cell, so the force counts once. */
static void add_force(bh_solver *solver, System *system, Box cell, const wide position[3],
                      double force) {
    const Mesh *mesh = &system->matrix.mesh;
    Box nodes = mesh_closure(mesh, cell), owned = box_intersect(nodes, system->level->unknowns);
    if (box_is_empty(owned)) return;
    Sampling at_point[3];
    FOR_AXES (a) at_point[a] = bh_sample_at_point(&solver->basis, mesh, a, position[a], 0);
    TileScratch *scratch = solver->scratch;
    scratch->function[0] = (double)(force / system->level->scale);
    bh_crop(bh_samples_to_nodes(at_point, scratch), nodes, owned, scratch->nodal);
    solver->mg.backend->add(solver->mg.device, &system->b, owned, scratch->nodal);
}

bh_status bh_add_point_load(bh_solver *solver, const double point[3], double force,
                            bh_error *error) {
    if (!isfinite(force))
        return BH_FAIL(error, BH_BAD_INPUT, "the point load is %g; it must be finite", force);
    for (System *system = solver->system; system < solver->system + solver->systems; system++) {
        Box cell;
        wide position[3];
        BH_TRY(bh_locate(&system->matrix.mesh, point, "point load", &cell, position, error));
        add_force(solver, system, cell, position, force);
    }
    solver->total_force += force;
    bh_note_small_load(solver, point, 0, force);
    bh_error cause;
    return bh_conclude_data(solver, BH_OK, &cause, error);
}
