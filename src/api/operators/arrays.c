#include "api/operators/arrays.h"

#include <float.h>
#include <math.h>

#include "fem/cell_map.h"

bh_status bh_check_arrays(bh_solver *solver, const double *one, const double *other,
                          bh_error *error) {
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    if (!(one && other) && !box_is_empty(solver->system->b.nodes))
        arguments.status =
            BH_FAIL(&arguments.cause, BH_BAD_INPUT,
                    "an array is NULL on rank %d; pass one on every rank that has nodes",
                    solver->team.rank);
    return bh_agree_on_arguments(solver, &arguments, "arrays", error);
}

bh_status bh_refuse_supports(const bh_solver *solver, bh_error *error) {
    if (solver->options.support_count == 0) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "point supports are not part of the matrix; solve this plate with bh_solve, or "
                   "leave them out and add their terms yourself");
}

/* Rescales by powers of two, which change no digit. Two steps bring any finite vector in range. */
static Magnitude moderate(System *system, Vector *vector, wide unit) {
    double squares = bh_system_squared_norm(system, vector);
    for (int step = 0; step < 2 && (squares < 1e-60 || squares > 1e60); step++) {
        int exponent = isnormal(squares) ? ilogb(squares) / 2 : isinf(squares) ? 600 : -600;
        bh_system_combine(system, ldexp(1, -exponent), vector, 0, vector);
        unit = ldexpl(unit, exponent);
        squares = bh_system_squared_norm(system, vector);
    }
    return (Magnitude){unit, sqrt(squares)};
}

/* Kernels multiply stale entries by zero, so no NaN may stay in a work vector. */
static bh_status give_up(bh_solver *solver, bh_status status, bh_error *cause, bh_error *error) {
    Multigrid *mg = &solver->mg;
    mg->backend->zero(mg->device, &solver->system->p);
    mg->backend->zero(mg->device, &solver->system->q);
    for (int l = 0; l < mg->levels; l++) mg->backend->zero(mg->device, &mg->level[l].residual);
    return bh_conclude(solver, status, cause, error);
}

bh_status bh_take_array(bh_solver *solver, const double *values, Magnitude *magnitude,
                        bh_error *error) {
    Multigrid *mg = &solver->mg;
    System *system = solver->system;
    Box nodes = system->b.nodes, unknowns = system->level->unknowns;
    mg->backend->zero(mg->device, &system->p);
    mg->backend->zero(mg->device, &system->q);
    if (!box_is_empty(unknowns)) {
        mg->backend->add(mg->device, &system->p, nodes, values);
        BoxList others = box_shell(nodes, unknowns);
        for (int n = 0; n < others.count; n++)
            mg->backend->combine(mg->device, others.box[n], 1, &system->q, 0, &system->p);
        if (mesh_has_openings(&solver->mesh))
            mg->backend->clear_openings(mg->device, &system->matrix, unknowns, &system->p);
    }
    *magnitude = moderate(system, &system->p, 1);
    if (isfinite(magnitude->norm)) return BH_OK;
    bh_error cause;
    bh_describe(&cause, "the array has a value that is NaN or infinite; check it");
    return give_up(solver, BH_BAD_INPUT, &cause, error);
}

bh_status bh_restore_magnitude(bh_solver *solver, Magnitude magnitude, Vector *vector,
                               bh_error *error) {
    if (magnitude.norm == 0 || magnitude.unit == 1) return BH_OK;
    if (magnitude.norm * magnitude.unit > DBL_MAX) {
        bh_error cause;
        bh_describe(&cause, "the result's norm would be beyond 1e308; choose other units");
        return give_up(solver, BH_BAD_INPUT, &cause, error);
    }
    /* The unit may be out of a double's range where the product is not. */
    int half = isnormal((double)magnitude.unit) ? 0 : ilogbl(magnitude.unit) / 2;
    if (half != 0) bh_system_combine(solver->system, ldexp(1, half), vector, 0, vector);
    bh_system_combine(solver->system, (double)ldexpl(magnitude.unit, -half), vector, 0, vector);
    return BH_OK;
}

bh_status bh_give_array(bh_solver *solver, wide unit, double *values, bh_error *error) {
    Multigrid *mg = &solver->mg;
    Vector *q = &solver->system->q;
    bh_error cause;
    Magnitude magnitude = moderate(solver->system, q, unit);
    if (!isfinite(magnitude.norm)) {
        bh_describe(&cause, "the result is not finite; check that the penalties are large enough "
                            "and omega small enough, or use double precision");
        return give_up(solver, BH_FAILED, &cause, error);
    }
    BH_TRY(bh_restore_magnitude(solver, magnitude, q, error));
    if (!box_is_empty(q->nodes)) mg->backend->read(mg->device, q, q->nodes, values);
    mg->backend->zero(mg->device, q);
    return bh_conclude(solver, BH_OK, &cause, error);
}
