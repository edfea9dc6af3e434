/* One row of a benchmark. */
#include "cli/commands/bench/measure.h"
#include "cli/commands/solve.h"
#include "cli/report/machine.h"
#include "io/failure.h"

#include <math.h>
#include <stdlib.h>

/* Every row has every key, with null for what does not apply. */
static void name_case(const bench_case *self, json_t *row) {
    static const char *const results[] = {"dofs",       "samples",   "seconds", "mdofs_per_second",
                                          "flops",      "bytes",     "bound",   "roofline_share",
                                          "iterations", "converged", "cost"};
    json_t *config = options_to_json(&self->solve.options);
    json_object_set_new(row, "kernel", option_to_json(OPTION_CHOICE, KERNEL_WORDS, &self->kernel));
    json_object_update_new(row, json_pick(config, "equation", "dim", "degree", "cells", "precision",
                                          "smoother", "solver", NULL));
    json_object_set(row, "local_solver", json_object_get(config, "local-solver"));
    json_decref(config);
    if (self->kernel != KERNEL_SOLVE) json_object_set_new(row, "solver", json_null());
    if (self->kernel == BH_KERNEL_OPERATOR) json_object_set_new(row, "smoother", json_null());
    if (self->kernel == BH_KERNEL_OPERATOR || self->solve.solver.equation == BH_EQUATION_POISSON)
        json_object_set_new(row, "local_solver", json_null());
    for (size_t i = 0; i < sizeof results / sizeof *results; i++)
        json_object_set_new(row, results[i], json_null());
}

static int compare_doubles(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

/* Returns the median: of an even count, the upper of the two in the middle. */
static double record_times(json_t *row, const bh_solver *solver, double *samples, int count) {
    const int64_t dofs = bh_get_info(solver)->dofs;
    json_object_set_new(row, "dofs", json_integer(dofs));
    json_object_set_new(row, "samples", json_numbers(samples, count));
    qsort(samples, count, sizeof *samples, compare_doubles);
    const double seconds = samples[count / 2];
    json_set_number(row, "seconds", seconds);
    json_set_number(row, "mdofs_per_second", (double)dofs / seconds / 1e6);
    return seconds;
}

static bh_status time_kernel(const bench_case *self, bh_solver *solver, int repeats,
                             const json_t *peaks, json_t *row, bh_error *error) {
    double samples[MAX_REPEATS], flops, bytes;
    TRY(bh_time_kernel(solver, self->kernel, repeats, samples, error));
    TRY(bh_count_work(solver, self->kernel, &flops, &bytes, error));
    const double seconds = record_times(row, solver, samples, repeats);
    json_set_number(row, "flops", flops);
    json_set_number(row, "bytes", bytes);

    const bool single = self->solve.solver.precision == BH_PRECISION_MIXED;
    const char *peak = single ? "single_flops_per_second" : "double_flops_per_second";
    const double computing = flops / json_number_of(peaks, peak);
    const double moving = bytes / json_number_of(peaks, "bytes_per_second");
    if (isnan(moving)) return BH_OK;
    json_object_set_new(row, "bound", json_string(computing > moving ? "compute" : "memory"));
    json_set_number(row, "roofline_share", fmax(computing, moving) / seconds);
    return BH_OK;
}

static bh_status time_solves(MPI_Comm comm, const bench_case *self, bh_solver *solver, int repeats,
                             const json_t *peaks, json_t *row, bh_error *error) {
    TRY(solve_add_data(&self->solve, comm, solver, error));
    double samples[MAX_REPEATS];
    bh_status status = BH_OK;
    for (int n = 0; n < repeats; n++) {
        MPI_Barrier(comm);
        const double start = MPI_Wtime();
        status = bh_solve(solver, error);
        samples[n] = machine_seconds_since(comm, start);
        if (status != BH_OK && status != BH_NOT_CONVERGED) return status;
    }
    const double seconds = record_times(row, solver, samples, repeats);
    const bh_result *result = bh_get_result(solver);
    json_object_set_new(row, "iterations", json_integer(result->iterations));
    json_object_set_new(row, "converged", json_boolean(result->converged));
    const double rate = json_number_of(peaks, "cost_flops_per_second");
    if (result->converged)
        json_set_number(row, "cost", rate * seconds / json_number_of(row, "dofs"));
    return status;
}

bh_status bench_measure_case(MPI_Comm comm, const bench_case *self, int repeats,
                             const json_t *peaks, json_t *row, bh_error *error) {
    name_case(self, row);
    const bool solves = self->kernel == KERNEL_SOLVE;
    bh_options options = self->solve.solver;
    if (!solves) options.method = BH_METHOD_CG; /* which takes the least memory */
    bh_solver *solver;
    TRY(bh_create(comm, &options, &solver, error));
    const bh_status status = solves ? time_solves(comm, self, solver, repeats, peaks, row, error)
                                    : time_kernel(self, solver, repeats, peaks, row, error);
    bh_destroy(solver);
    return status;
}
