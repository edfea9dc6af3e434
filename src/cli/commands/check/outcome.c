#include "cli/commands/check/outcome.h"

#include "cli/problem/sine.h"
#include "io/failure.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bh_status open_sine(checkup *check, const bh_options *options, bh_solver **solver,
                    bh_error *error) {
    TRY(bh_create(check->comm, options, solver, error));
    const bh_status status = sine_add_data(options, *solver, error);
    if (status != BH_OK) {
        close_solver(check, *solver);
        *solver = NULL;
    }
    return status;
}

bh_status solve_again(checkup *check, bh_solver *solver, outcome *result, bh_error *error) {
    const bh_status status = bh_solve(solver, error);
    if (status != BH_OK && status != BH_NOT_CONVERGED) return status;
    const bh_result *solve = bh_get_result(solver);
    result->iterations = solve->iterations;
    memcpy(result->history, solve->history, (solve->iterations + 1) * sizeof(double));
    const bh_block block = bh_get_block(solver);
    result->count = block.count[0] * block.count[1] * block.count[2];
    if (!result->values) result->values = allocate_or_abort((result->count + 1) * sizeof(double));
    for (int64_t i = 0; i < result->count; i++) result->values[i] = NAN; /* shows a lost copy */
    return agree(check->comm, bh_get_solution(solver, NULL, result->values, error), error);
}

bh_status solve_once(checkup *check, const bh_options *options, outcome *result, bh_error *error) {
    bh_solver *solver;
    TRY(open_sine(check, options, &solver, error));
    const bh_status status = solve_again(check, solver, result, error);
    close_solver(check, solver);
    return status;
}

bh_status solve_on_cpu(checkup *check, bh_options options, outcome *result, bh_error *error) {
    options.backend = BH_BACKEND_CPU;
    options.transport = BH_TRANSPORT_AUTO;
    options.simd = BH_SIMD_PORTABLE;
    options.threads = 1;
    return solve_once(check, &options, result, error);
}

static bool same_bits(const void *one, const void *other, int64_t count) {
    return memcmp(one, other, count * sizeof(double)) == 0;
}

bool are_identical(MPI_Comm comm, const outcome *one, const outcome *other) {
    int identical = one->iterations == other->iterations &&
                    same_bits(one->history, other->history, one->iterations + 1) &&
                    same_bits(one->values, other->values, one->count);
    MPI_Allreduce(MPI_IN_PLACE, &identical, 1, MPI_INT, MPI_LAND, comm);
    return identical;
}

/* The solution's largest value is 1, so this is a relative difference too. */
static double largest_difference(MPI_Comm comm, const outcome *one, const outcome *other) {
    double largest = 0;
    for (int64_t i = 0; i < one->count; i++) {
        const double difference = fabs(one->values[i] - other->values[i]);
        largest = isnan(difference) ? INFINITY : fmax(largest, difference);
    }
    MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, comm);
    return largest;
}

/* Both solves stop within tol of the same discrete solution. */
bool agrees_with_cpu(MPI_Comm comm, const bh_options *options, const outcome *chosen,
                     const outcome *plain, json_t *row) {
    const double difference = largest_difference(comm, chosen, plain);
    json_object_update_new(row,
                           json_pack("{s:i, s:i, s:s, s:i, s:i, s:o}", "dim", options->dim,
                                     "degree", options->degree, "precision",
                                     options->precision == BH_PRECISION_MIXED ? "mixed" : "double",
                                     "iterations", chosen->iterations, "cpu_iterations",
                                     plain->iterations, "difference", json_number(difference)));
    return difference <= 10 * options->tol && abs(chosen->iterations - plain->iterations) <= 1;
}
