#include "api/accuracy/targets.h"

#include <math.h>
#include <stdlib.h>

/* Raises *largest to the extreme of a quantity, if that is larger in magnitude. */
static bh_status find_largest(bh_solver *solver, bh_quantity name, bh_reading *largest,
                              bh_error *error) {
    bh_reading extremes[2];
    BH_TRY(bh_find_extremes(solver, name, extremes, error));
    for (int end = 0; end < 2; end++)
        if (fabs(extremes[end].value) >= fabs(largest->value)) *largest = extremes[end];
    return BH_OK;
}

static bh_status classify(bh_solver *solver, Targets *targets, bh_error *error) {
    targets->doubts = bh_allocate_doubts(solver, targets->count, error);
    if (!targets->doubts) return BH_OUT_OF_MEMORY;
    Singularity *singular = targets->singular = calloc((size_t)targets->count, sizeof *singular);
    bh_status status = bh_team_agree(
        &solver->team,
        singular ? BH_OK : BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; free some"), error);
    for (int64_t n = 0; singular && status == BH_OK && n < targets->count; n++) {
        double kind = bh_singularity_at(solver, targets->readings + n);
        bh_team_max(&solver->team, &kind, 1);
        singular[n] = (Singularity)kind;
    }
    return status;
}

/* The largest moment grows without bound as a singular place is refined. That must not loosen the
 * accuracy, so only the first mesh and the readings themselves can set the scale. */
static bh_status scale_moments(bh_solver *solver, Targets *targets, bh_error *error) {
    double of_readings = -1;
    for (int64_t n = 0; n < targets->count; n++)
        if (targets->readings[n].quantity != BH_DEFLECTION && targets->singular[n] == REGULAR)
            of_readings = fmax(of_readings, fabs(targets->readings[n].value));
    if (of_readings < 0) return BH_OK;
    bh_reading largest = {0};
    for (int name = BH_MOMENT_XX; name <= BH_MOMENT_XY; name++)
        BH_TRY(find_largest(solver, (bh_quantity)name, &largest, error));
    if (isnan(targets->first_moment)) targets->first_moment = fabs(largest.value);
    targets->scale[1] = fmax(fmin(targets->first_moment, fabs(largest.value)), of_readings);
    return BH_OK;
}

static void find_worst(Targets *targets) {
    targets->worst = -1;
    targets->reached = 0;
    for (int64_t n = 0; n < targets->count; n++) {
        double error = targets->readings[n].mesh_error;
        double relative = error == 0 ? 0 : error / allowed_error(targets, n) * targets->accuracy;
        if (isnan(relative)) relative = INFINITY;
        if (targets->singular[n] != REGULAR || relative < targets->reached) continue;
        targets->worst = n;
        targets->reached = relative;
    }
}

bh_status bh_assess_targets(bh_solver *solver, Targets *targets, bh_error *error) {
    bh_reading largest = {0};
    BH_TRY(find_largest(solver, BH_DEFLECTION, &largest, error));
    targets->scale[0] = fabs(largest.value);
    if (targets->follow_extreme) *targets->readings = largest;
    BH_TRY(bh_probe_readings(solver, targets->count, targets->readings, error));
    if (!targets->doubts) BH_TRY(classify(solver, targets, error));
    BH_TRY(scale_moments(solver, targets, error));
    bh_find_doubts(solver, targets->count, targets->readings, targets->doubts);
    find_worst(targets);
    bh_error cause;
    return bh_conclude(solver, BH_OK, &cause, error);
}

void bh_free_targets(Targets *targets) {
    free(targets->doubts);
    free(targets->singular);
}
