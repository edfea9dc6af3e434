/* The system's unknowns, its right-hand side and its solution, as a caller's arrays. */
#include "api/data/data.h"
#include "api/operators/arrays.h"

bh_status bh_mark_unknowns(bh_solver *solver, double *marks, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_arrays(solver, marks, marks, error));
    bh_fill_with_ones(solver, &solver->system->q);
    return bh_give_array(solver, 1, marks, error);
}

/* The system's b lacks the forces of the boundary values, which lie in its x. */
bh_status bh_get_right_hand_side(bh_solver *solver, double *b, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_arrays(solver, b, b, error));
    BH_TRY(bh_refuse_supports(solver, error));
    BH_TRY(bh_check_data(solver, error));
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    mg->backend->zero(mg->device, &system->p);
    mg->backend->zero(mg->device, &system->q);
    BoxList held = boundary_of(system);
    for (int n = 0; n < held.count; n++)
        mg->backend->combine(mg->device, held.box[n], 1, &system->x, 0, &system->p);
    bh_system_apply(system, &system->p, &system->b, &system->q);
    mg->backend->zero(mg->device, &system->p); /* for its boundary's sake */
    return bh_give_array(solver, system->level->scale, b, error);
}

bh_status bh_add_nodal_forces(bh_solver *solver, const double *forces, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_arrays(solver, forces, forces, error));
    System *system = solver->system;
    Magnitude given;
    BH_TRY(bh_take_array(solver, forces, &given, error));
    double sums[2];
    bh_fill_with_ones(solver, &system->r);
    bh_system_dots(system, &system->p, &system->r, &system->r, sums);
    bh_system_combine(system, 1, &system->p, 0, &system->q);
    Magnitude scaled = {given.unit / system->level->scale, given.norm};
    BH_TRY(bh_restore_magnitude(solver, scaled, &system->q, error));
    solver->total_force += (double)(sums[0] * given.unit);
    bh_spread_load(solver);
    bh_error cause;
    return bh_conclude_data(solver, BH_OK, &cause, error);
}

bh_status bh_set_solution(bh_solver *solver, const double *values, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_arrays(solver, values, values, error));
    BH_TRY(bh_refuse_supports(solver, error));
    System *system = solver->system;
    Magnitude given;
    BH_TRY(bh_take_array(solver, values, &given, error));
    BH_TRY(bh_restore_magnitude(solver, given, &system->p, error));
    bh_system_combine(system, 1, &system->p, 0, &system->x);
    bh_system_update_ghosts(system, &system->x);
    solver->bending = &system->x;
    bh_error cause;
    return bh_conclude(solver, BH_OK, &cause, error);
}
