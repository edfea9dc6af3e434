/* A solver's data as a whole, whatever their source. */
#include <math.h>
#include <string.h>

#include "api/data/data.h"
#include "api/results/small_loads.h"

bh_status bh_conclude_data(bh_solver *solver, bh_status status, bh_error *cause, bh_error *error) {
    for (int l = 0; l < solver->systems; l++)
        bh_close_seams(solver->system + l, &solver->system[l].b);
    bh_finish_copies(solver);
    status = bh_conclude(solver, status, cause, error);
    solver->data_is_broken |= status != BH_OK;
    return status;
}

bh_status bh_check_data(const bh_solver *solver, bh_error *error) {
    if (!solver->data_is_broken) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "some data were refused; call bh_clear_data first");
}

void bh_fill_with_ones(bh_solver *solver, Vector *vector) {
    Multigrid *mg = &solver->mg;
    double *ones = solver->scratch->nodal;
    for (int i = 0; i < TILE_VALUES; i++) ones[i] = 1;
    mg->backend->zero(mg->device, vector);
    Tiling tiles = bh_host_tiles(&solver->mesh, mg->level->cells);
    for (int64_t t = 0; t < tiles.count; t++) {
        Box unknowns = mesh_owned_unknowns(&solver->mesh, box_tile(&tiles, t));
        mg->backend->add(mg->device, vector, unknowns, ones);
    }
    if (mesh_has_openings(&solver->mesh))
        mg->backend->clear_openings(mg->device, &solver->system->matrix, mg->level->unknowns,
                                    vector);
}

void bh_spread_load(bh_solver *solver) {
    System *system = solver->system;
    bh_close_seams(system, &system->q);
    bh_system_combine(system, 1, &system->q, 1, &system->b);
    if (solver->systems > 1) bh_share_load(system);
}

bh_status bh_clear_data(bh_solver *solver, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Multigrid *mg = &solver->mg;
    for (System *system = solver->system; system < solver->system + solver->systems; system++) {
        mg->backend->zero(mg->device, &system->b);
        BoxList boundary = boundary_of(system);
        for (int n = 0; solver->has_boundary_values && n < boundary.count; n++)
            mg->backend->combine(mg->device, boundary.box[n], 1, &system->b, 0, &system->x);
    }
    solver->total_force = 0;
    memset(solver->held_loads, 0, sizeof solver->held_loads);
    bh_forget_small_loads(solver);
    solver->data_is_broken = solver->has_boundary_values = solver->has_edge_moments = false;
    bh_choose_cycle(solver, false);
    bh_error cause;
    return bh_conclude(solver, BH_OK, &cause, error);
}

double bh_get_total_force(const bh_solver *solver) {
    return solver ? solver->total_force : NAN;
}
