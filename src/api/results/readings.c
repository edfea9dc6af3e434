/* Reads the solution at points. */
#include "api/results/readings.h"

#include <math.h>

bh_status bh_interpret(const bh_solver *solver, const bh_reading *reading, Quantity *quantity,
                       Place *place, bh_error *error) {
    BH_TRY(bh_quantity_of(solver, reading->quantity, quantity, error));
    return bh_locate_on_plate(&solver->mesh, reading->point, "probe", &place->cell, place->position,
                              error);
}

static bh_status check_own(const bh_solver *solver, int64_t count, const bh_reading *readings,
                           Arguments *arguments) {
    if (count < 0 || (count > 0 && !readings))
        return BH_FAIL(&arguments->cause, BH_BAD_INPUT, "pass a count and an array of readings");
    for (int64_t n = 0; n < count; n++) {
        Quantity quantity;
        Place place;
        BH_TRY(bh_interpret(solver, readings + n, &quantity, &place, &arguments->cause));
        digest_number(arguments, readings[n].quantity);
        bh_digest(arguments, readings[n].point, solver->mesh.dim);
    }
    return BH_OK;
}

bh_status bh_check_readings(bh_solver *solver, int64_t count, const bh_reading *readings,
                            bh_error *error) {
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status = check_own(solver, count, readings, &arguments);
    return bh_agree_on_arguments(solver, &arguments, "readings", error);
}

bh_status bh_take_readings(bh_solver *solver, int64_t count, bh_reading *readings,
                           bh_error *error) {
    for (int64_t first = 0; first < count; first += READINGS_AT_ONCE) {
        int some = (int)min64(count - first, READINGS_AT_ONCE);
        double values[READINGS_AT_ONCE];
        for (int n = 0; n < some; n++) {
            Quantity quantity;
            Place place;
            bh_status status = bh_interpret(solver, readings + first + n, &quantity, &place, NULL);
            values[n] = status == BH_OK ? bh_share_of_place(solver, &quantity, &place) : NAN;
        }
        bh_team_sum(&solver->team, values, some);
        for (int n = 0; n < some; n++) readings[first + n].value = values[n];
    }
    bh_error cause;
    return bh_conclude(solver, BH_OK, &cause, error);
}

bh_status bh_probe_readings(bh_solver *solver, int64_t count, bh_reading *readings,
                            bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_readings(solver, count, readings, error));
    return bh_take_readings(solver, count, readings, error);
}

static bh_status read_probe(const Mesh *mesh, const int derivative[3], const double point[3],
                            Quantity *quantity, Place *place, Arguments *arguments) {
    bh_error *error = &arguments->cause;
    BH_TRY(bh_derivative_of(mesh, derivative, quantity, error));
    BH_TRY(bh_check_pointer(point, "probe's point", error));
    BH_TRY(bh_locate_on_plate(mesh, point, "probe", &place->cell, place->position, error));
    for (int a = 0; a < mesh->dim; a++)
        bh_digest(arguments, (double[]){derivative[a], point[a]}, 2);
    return BH_OK;
}

bh_status bh_probe_derivative(bh_solver *solver, const int derivative[3], const double point[3],
                              double *value, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Quantity quantity;
    Place place;
    Arguments arguments = {0};
    arguments.status = bh_check_pointer(value, "place for the value", &arguments.cause);
    if (arguments.status == BH_OK)
        arguments.status =
            read_probe(&solver->mesh, derivative, point, &quantity, &place, &arguments);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "points or derivatives", error));
    *value = bh_share_of_place(solver, &quantity, &place);
    bh_team_sum(&solver->team, value, 1);
    return bh_conclude(solver, BH_OK, &arguments.cause, error);
}

bh_status bh_probe(bh_solver *solver, const double point[3], double *value, bh_error *error) {
    return bh_probe_derivative(solver, (int[]){0, 0, 0}, point, value, error);
}
