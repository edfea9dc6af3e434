/* Measures what the solver's hardware can do at best. */
#include <math.h>

#include "api/stopwatch.h"
#include "comm/resources.h"

/* Of many short tries, some escape the machine's other work. */
enum { SHORT_TRIES = 50, LONG_TRIES = 5 };

/* Lengths of the triad's arrays: beyond any cache, but on an emulator short enough to wait for. */
enum { TRIAD_PER_MEMORY = 20000000, TRIAD_PER_THREAD = 2000000, TRIAD_EMULATED = 3000 };

static const double least_seconds = 0.003;

/* `amount` is this rank's flops or bytes per unit of work, once the work has run. */
static bh_status best_rate(bh_solver *solver, const Workload *work, int tries, const double *amount,
                           double *per_second, bh_error *error) {
    double seconds[SHORT_TRIES];
    if (solver->mg.device->emulated) tries = 1;
    BH_TRY(bh_sample_seconds(solver, work, tries, seconds, error));
    double total = *amount;
    bh_team_sum(&solver->team, &total, 1);
    *per_second = 0;
    for (int n = 0; n < tries; n++) *per_second = fmax(*per_second, total / seconds[n]);
    return BH_OK;
}

typedef struct {
    Real real;
    bool one_core;
    double flops_per_batch;
} MultiplyAdds;

static void run_multiply_adds(bh_solver *solver, void *argument, int64_t batches) {
    MultiplyAdds *job = argument;
    Multigrid *mg = &solver->mg;
    if (job->one_core && solver->team.rank != 0) return;
    job->flops_per_batch =
        mg->backend->multiply_add(mg->device, job->real, job->one_core, batches) / (double)batches;
}

static bh_status measure_flops(bh_solver *solver, bh_peak peak, double *per_second,
                               bh_error *error) {
    MultiplyAdds job = {.real = peak == BH_PEAK_DOUBLE_FLOPS ? FLOAT64 : FLOAT32,
                        .one_core = peak == BH_PEAK_CORE_FLOPS};
    Workload work = {"multiply-add", run_multiply_adds, &job, least_seconds};
    return best_rate(solver, &work, SHORT_TRIES, &job.flops_per_batch, per_second, error);
}

static void run_triads(bh_solver *solver, void *triad, int64_t passes) {
    for (int64_t n = 0; n < passes; n++) solver->mg.backend->triad(solver->mg.device, triad);
}

static bool uses_host_memory(const bh_solver *solver) {
    return !solver->mg.backend->upload;
}

static int64_t triad_length(const bh_solver *solver) {
    const Device *device = solver->mg.device;
    if (device->emulated) return TRIAD_EMULATED;
    int sharers = uses_host_memory(solver) ? solver->team.node_ranks : 1;
    return max64(TRIAD_PER_MEMORY / sharers, (int64_t)TRIAD_PER_THREAD * device->threads);
}

static bh_status make_triad(bh_solver *solver, Store *store, double bytes, Triad *triad,
                            bh_error *error) {
    bh_error cause;
    bool fits = !uses_host_memory(solver) ||
                bh_team_agree(&solver->team, bh_check_host_memory(&solver->team, bytes, &cause),
                              &cause) == BH_OK;
    Box row = {{0, 0, 0}, {triad->count, 1, 1}};
    if (fits) {
        triad->a = bh_store_vector(store, FLOAT64, row).data;
        triad->b = bh_store_vector(store, FLOAT64, row).data;
        triad->c = bh_store_vector(store, FLOAT64, row).data;
    }
    bh_status status =
        fits && !store->exhausted
            ? BH_OK
            : BH_FAIL(&cause, BH_OUT_OF_MEMORY,
                      "measuring the bandwidth needs %.3g GB of memory on each rank; free some",
                      bytes / 1e9);
    return bh_conclude(solver, status, &cause, error);
}

static bh_status measure_bandwidth(bh_solver *solver, double *per_second, bh_error *error) {
    Store store = {.device = solver->mg.device};
    Triad triad = {.scale = 3, .count = triad_length(solver)};
    double bytes = 3.0 * FLOAT64 * (double)triad.count;
    Workload work = {"triad", run_triads, &triad, least_seconds};
    bh_status status = make_triad(solver, &store, bytes, &triad, error);
    if (status == BH_OK) status = best_rate(solver, &work, LONG_TRIES, &bytes, per_second, error);
    bh_store_free(&store);
    return status;
}

bh_status bh_measure_peak(bh_solver *solver, bh_peak peak, double *per_second, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status =
        (unsigned)peak > BH_PEAK_BANDWIDTH
            ? BH_FAIL(&arguments.cause, BH_BAD_INPUT, "the peak is %d; choose a bh_peak", (int)peak)
            : bh_check_pointer(per_second, "place for the rate", &arguments.cause);
    digest_number(&arguments, peak);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "peaks", error));
    if (peak == BH_PEAK_BANDWIDTH) return measure_bandwidth(solver, per_second, error);
    return measure_flops(solver, peak, per_second, error);
}
