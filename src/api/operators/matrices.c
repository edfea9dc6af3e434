/* Applies the operator, the cycle, the mass and the stiffness to a caller's array. */
#include <math.h>

#include "api/data/data.h"
#include "api/operators/arrays.h"
#include "mg/restraint/restraint.h"

/* From the system's p, of this norm, to its q, which was zero. Returns the unit of q. */
typedef wide Matrix(bh_solver *solver, double norm);

static wide operator_times(bh_solver *solver, double norm) {
    (void)norm;
    System *system = solver->system;
    if (system->restraint)
        bh_product_with_motions(system, &system->p, &system->q);
    else
        bh_system_apply(system, &system->p, NULL, &system->q);
    return system->level->scale;
}

static wide cycle_times(bh_solver *solver, double norm) {
    System *system = solver->system;
    Level *level = system->level;
    const Shape shape = {.symmetric = true};
    if (system->restraint) {
        bh_cycle_with_motions(system, shape, &system->p, &system->q);
        return 1 / level->scale;
    }
    double unit = ldexp(1, ilogb(norm));
    bh_system_combine(system, 1 / unit, &system->p, 0, &level->b);
    bh_shaped_cycle(system->mg, level, shape);
    bh_system_combine(system, 1, &level->x, 0, &system->q);
    return unit / level->scale;
}

static void multiply(System *system, const Operator *matrix) {
    BoxList cells = box_list(system->level->cells);
    bh_system_update_ghosts(system, &system->p);
    if (cells.count)
        system->mg->backend->apply(system->mg->device, matrix, &cells, &system->p, NULL,
                                   &system->q);
}

static wide mass_times(bh_solver *solver, double norm) {
    (void)norm;
    if (solver->mesh.discontinuous)
        (void)bh_assemble_nodal_load(solver);
    else
        multiply(solver->system, &solver->mass);
    return solver->system->level->scale;
}

static wide stiffness_times(bh_solver *solver, double norm) {
    (void)norm;
    multiply(solver->system, &solver->stiffness);
    return bh_stiffness_weights(&solver->mesh).scale;
}

static bh_status apply(bh_solver *solver, Matrix *matrix, const double *x, double *y,
                       bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_arrays(solver, x, y, error));
    if (matrix == operator_times || matrix == cycle_times)
        BH_TRY(bh_refuse_supports(solver, error));
    Magnitude input;
    BH_TRY(bh_take_array(solver, x, &input, error));
    wide unit = input.norm > 0 ? input.unit * matrix(solver, input.norm) : 1;
    return bh_give_array(solver, unit, y, error);
}

bh_status bh_apply_operator(bh_solver *solver, const double *x, double *y, bh_error *error) {
    return apply(solver, operator_times, x, y, error);
}

bh_status bh_apply_cycle(bh_solver *solver, const double *x, double *y, bh_error *error) {
    return apply(solver, cycle_times, x, y, error);
}

bh_status bh_apply_mass(bh_solver *solver, const double *x, double *y, bh_error *error) {
    return apply(solver, mass_times, x, y, error);
}

bh_status bh_apply_stiffness(bh_solver *solver, const double *x, double *y, bh_error *error) {
    return apply(solver, stiffness_times, x, y, error);
}
