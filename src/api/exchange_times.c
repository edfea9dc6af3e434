/* Times the halo exchange, on a vector that every solve overwrites. */
#include "api/stopwatch.h"

static const double least_seconds = 0.01;

static void exchange_halos(bh_solver *solver, void *job, int64_t count) {
    (void)job;
    System *system = solver->system;
    for (int64_t n = 0; n < count; n++)
        bh_exchange(&solver->mg, system->level, BH_OP_HALO, &system->halo, &system->p, &system->p);
}

static int64_t most_bytes_sent(bh_solver *solver) {
    const Exchange *halo = &solver->system->halo;
    double bytes = 0;
    for (int m = 0; m < halo->out.list.messages; m++)
        bytes += (double)(halo->out.list.message[m].count * halo->real);
    bh_team_max(&solver->team, &bytes, 1);
    return (int64_t)bytes;
}

static bh_status check_request(int samples, const double *seconds, const int64_t *bytes,
                               bh_error *error) {
    BH_TRY(bh_check_samples(samples, seconds, error));
    return bh_check_pointer(bytes, "place for the bytes", error);
}

bh_status bh_time_exchange(bh_solver *solver, int samples, double *seconds, int64_t *bytes,
                           bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status = check_request(samples, seconds, bytes, &arguments.cause);
    digest_number(&arguments, samples);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "counts of samples", error));
    *bytes = most_bytes_sent(solver);
    for (int n = 0; n < samples; n++) seconds[n] = 0;
    if (*bytes == 0) return BH_OK;
    Workload work = {"exchange", exchange_halos, NULL, least_seconds};
    return bh_sample_seconds(solver, &work, samples, seconds, error);
}
