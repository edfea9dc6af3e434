/* How fast a solve with the default options is, and an exchange. All times are the slowest rank's.
 */
#include "cli/commands/check/blocks.h"
#include "cli/report/machine.h"
#include "io/failure.h"

#include <stdlib.h>

enum { MOST_SAMPLES = 5 };

static const struct {
    block_size block;
    int samples;
} efforts[] = {[ON_CPU] = {{3, 64, 0}, 3},
               [ON_DEVICE] = {{3, 256, 0}, MOST_SAMPLES},
               [ON_EMULATOR] = {{2, 0, 4}, 1}};

static int rising(const void *one, const void *other) {
    const double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

static double median(double *samples, int count) {
    qsort(samples, count, sizeof *samples, rising);
    return samples[count / 2];
}

static void unit_load(const bh_grid *grid, double *values, void *context) {
    (void)context;
    for (int64_t i = 0; i < grid->count[0] * grid->count[1] * grid->count[2]; i++) values[i] = 1;
}

/* The plate, since the coarse levels alone all but solve the sine problem. The median leaves out
 * what only the first solve does. */
static bh_status time_solves(checkup *check, const bh_options *options, bh_solver *solver,
                             bh_error *error) {
    const int count = efforts[check->platform].samples;
    double samples[MOST_SAMPLES];
    TRY(bh_add_load(solver, bh_smooth_function(&(bh_function){.on_grid = unit_load}), error));
    for (int n = 0; n < count; n++) {
        MPI_Barrier(check->comm);
        const double start = MPI_Wtime();
        TRY(bh_solve(solver, error));
        samples[n] = machine_seconds_since(check->comm, start);
    }
    const bh_info *info = bh_get_info(solver);
    const double seconds = median(samples, count);
    json_t *row = describe_mesh(solver, options->dim);
    json_object_update_new(row, json_pack("{s:i, s:i, s:b, s:o, s:o}", "degree", options->degree,
                                          "iterations", bh_get_result(solver)->iterations, "graphs",
                                          info->graphs, "seconds", json_number(seconds),
                                          "mdofs_per_second",
                                          json_number((double)info->dofs / seconds / 1e6)));
    json_object_set_new(check->report, "solve", row);
    return BH_OK;
}

typedef struct {
    int64_t bytes;
    double seconds;
} exchange_time;

static bh_status time_exchange(const checkup *check, bh_solver *solver, exchange_time *time,
                               bh_error *error) {
    const int count = efforts[check->platform].samples;
    double samples[MOST_SAMPLES];
    TRY(bh_time_exchange(solver, count, samples, &time->bytes, error));
    time->seconds = median(samples, count);
    return BH_OK;
}

/* The same neighbours, and the least that a solver ever sends them. */
static bh_status time_smallest_exchange(checkup *check, int dim, exchange_time *time,
                                        bh_error *error) {
    bh_options options = options_for_blocks(check, (block_size){dim, 0, 2});
    options.degree = 2;
    bh_solver *solver;
    TRY(bh_create(check->comm, &options, &solver, error));
    const bh_status status = time_exchange(check, solver, time, error);
    close_solver(check, solver);
    return status;
}

bh_status measure_speed(checkup *check, bh_error *error) {
    const bh_options options = options_for_blocks(check, efforts[check->platform].block);
    exchange_time large = {0}, small = {0};
    bh_solver *solver;
    TRY(bh_create(check->comm, &options, &solver, error));
    bh_status status = time_solves(check, &options, solver, error);
    if (status == BH_OK) status = time_exchange(check, solver, &large, error);
    close_solver(check, solver);
    if (status != BH_OK || large.bytes == 0) return status;
    TRY(time_smallest_exchange(check, options.dim, &small, error));
    json_object_set_new(check->report, "exchange",
                        json_pack("{s:o, s:I, s:o, s:I, s:o}", "latency_seconds",
                                  json_number(small.seconds), "latency_bytes",
                                  (json_int_t)small.bytes, "seconds", json_number(large.seconds),
                                  "bytes", (json_int_t)large.bytes, "bytes_per_second",
                                  json_number((double)large.bytes / large.seconds)));
    return BH_OK;
}
