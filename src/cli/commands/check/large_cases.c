/* Blocks whose inner patches run while the halo travels, so that a missing wait can show. The
 * iteration would heal a rare wrong value, so repeats are compared in every bit. */
#include "cli/commands/check/blocks.h"
#include "cli/commands/check/outcome.h"
#include "io/failure.h"

#include <stdlib.h>

typedef struct {
    block_size block;
    bh_precision precision;
    bh_start start;
    int solves; /* per way of launching; 0 ends a list */
} large_case;

/* The CPU sets inner patches apart only if there are 20,000. The operator's tile on a GPU has at
 * most 32 rows of 128 nodes. On many ranks a 2D mesh is too fine for mixed precision from zero. */
static const large_case cases[][5] = {
    [ON_CPU] = {{{2, 0, 152}, BH_PRECISION_DOUBLE, BH_START_ZERO, 3},
                {{3, 48, 8}, BH_PRECISION_MIXED, BH_START_COARSE, 3}},
    [ON_DEVICE] = {{{2, 1536, 0}, BH_PRECISION_MIXED, BH_START_COARSE, 20},
                   {{2, 1536, 0}, BH_PRECISION_DOUBLE, BH_START_ZERO, 20},
                   {{3, 160, 0}, BH_PRECISION_MIXED, BH_START_ZERO, 20},
                   {{3, 160, 0}, BH_PRECISION_DOUBLE, BH_START_COARSE, 20}},
    [ON_EMULATOR] = {{{2, 40, 8}, BH_PRECISION_MIXED, BH_START_ZERO, 2}},
};

static bh_options options_of(const checkup *check, const large_case *large) {
    bh_options options = options_for_blocks(check, large->block);
    options.cells[0]++; /* so that the levels are not nested */
    options.precision = large->precision;
    options.gather_below = 1;
    options.tol = 1e-9;
    options.max_iterations = MOST_ITERATIONS;
    options.start = large->start;
    return options;
}

static int count_distributed_levels(const bh_solver *solver) {
    int count = 0;
    const bh_level_info *level;
    for (int l = 0; (level = bh_get_level(solver, l)); l++)
        count += level->grid[0] * level->grid[1] * level->grid[2] > 1;
    return count;
}

/* Solves with one solver and one way of launching. */
typedef struct {
    outcome first;
    bool repeats_identical, graphs;
    json_t *row;
} series;

static bh_status solve_series(checkup *check, const bh_options *options, int solves, series *result,
                              bh_error *error) {
    bh_solver *solver;
    TRY(open_sine(check, options, &solver, error));
    bh_status status = solve_again(check, solver, &result->first, error);
    outcome later = {0};
    result->repeats_identical = true;
    for (int n = 1; n < solves && status == BH_OK && result->repeats_identical; n++) {
        status = solve_again(check, solver, &later, error);
        if (status == BH_OK)
            result->repeats_identical = are_identical(check->comm, &result->first, &later);
    }
    int graphs = bh_get_info(solver)->graphs;
    MPI_Allreduce(MPI_IN_PLACE, &graphs, 1, MPI_INT, MPI_LOR, check->comm);
    result->graphs = graphs;
    result->row = describe_mesh(solver, options->dim);
    json_object_update_new(result->row,
                           json_pack("{s:i, s:i, s:i}", "levels", bh_get_info(solver)->levels,
                                     "distributed_levels", count_distributed_levels(solver),
                                     "solves", solves));
    close_solver(check, solver);
    free(later.values);
    return status;
}

static void judge(checkup *check, const bh_options *options, const outcome *plain,
                  const series *usual, const series *by_kernels) {
    json_t *row = json_incref(usual->row);
    const bool agrees = agrees_with_cpu(check->comm, options, &usual->first, plain, row),
               repeats =
                   usual->repeats_identical && (!usual->graphs || by_kernels->repeats_identical),
               launches =
                   !usual->graphs || are_identical(check->comm, &usual->first, &by_kernels->first);
    json_object_update_new(row, json_pack("{s:b, s:b, s:o}", "agrees_with_cpu", agrees,
                                          "repeats_identical", repeats, "launches_identical",
                                          usual->graphs ? json_boolean(launches) : json_null()));
    record_case(check, "large_cases", row, agrees && repeats && launches);
}

static bh_status compare_case(checkup *check, const large_case *large, bh_error *error) {
    bh_options options = options_of(check, large);
    outcome plain = {0};
    series usual = {0}, by_kernels = {0};
    bh_status status = solve_on_cpu(check, options, &plain, error);
    /* With two more iterations than the CPU's the case has failed. */
    if (plain.iterations + 2 < MOST_ITERATIONS) options.max_iterations = plain.iterations + 2;
    if (status == BH_OK) status = solve_series(check, &options, large->solves, &usual, error);
    options.launch = BH_LAUNCH_KERNELS;
    if (status == BH_OK && usual.graphs)
        status = solve_series(check, &options, large->solves, &by_kernels, error);
    if (status == BH_OK) judge(check, &options, &plain, &usual, &by_kernels);
    free(plain.values);
    free(usual.first.values);
    free(by_kernels.first.values);
    json_decref(usual.row);
    json_decref(by_kernels.row);
    return status;
}

bh_status compare_large_cases(checkup *check, bh_error *error) {
    for (const large_case *large = cases[check->platform]; large->solves; large++)
        TRY(compare_case(check, large, error));
    return BH_OK;
}
