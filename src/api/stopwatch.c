#include "api/stopwatch.h"

#include <math.h>

bh_status bh_check_samples(int samples, const double *seconds, bh_error *error) {
    if (samples < 1)
        return BH_FAIL(error, BH_BAD_INPUT, "the count of samples is %d; choose 1 or more",
                       samples);
    return bh_check_pointer(seconds, "array for the seconds", error);
}

/* By the back end's clock, which runs until all ranks are done: else ranks that take turns on a
 * core would seem to run at once. They leave together, and so start the next run together. */
static bh_status time_once(bh_solver *solver, const Workload *work, int64_t units, double *seconds,
                           bh_error *error) {
    Multigrid *mg = &solver->mg;
    *seconds = 0;
    mg->backend->account(mg->device, seconds, 0, work->name);
    work->run(solver, work->job, units);
    bh_team_sum(&solver->team, &(double){0}, 1);
    mg->backend->account(mg->device, NULL, 0, NULL);
    bh_team_max(&solver->team, seconds, 1);
    bh_error cause;
    return bh_conclude(solver, BH_OK, &cause, error);
}

bh_status bh_sample_seconds(bh_solver *solver, const Workload *work, int samples, double *seconds,
                            bh_error *error) {
    const double margin = 1.25, most_growth = 100;
    int64_t units = 1;
    double elapsed = 0;
    BH_TRY(time_once(solver, work, units, &elapsed, error));
    for (int taken = 0; taken < samples;) {
        BH_TRY(time_once(solver, work, units, &elapsed, error));
        if (elapsed >= work->least_seconds)
            seconds[taken++] = elapsed / (double)units;
        else
            units = (int64_t)ceil((double)units *
                                  fmin(margin * work->least_seconds / elapsed, most_growth));
    }
    return BH_OK;
}
