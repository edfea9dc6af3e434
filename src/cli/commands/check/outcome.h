/* The result of a solve, and how two results compare. All functions are collective. */
#ifndef CLI_COMMANDS_CHECK_OUTCOME_H
#define CLI_COMMANDS_CHECK_OUTCOME_H

#include "cli/commands/check/check.h"

enum { MOST_ITERATIONS = 30 };

/* Start with {0}, and free the values. */
typedef struct {
    int iterations;
    double history[MOST_ITERATIONS + 1];
    int64_t count;
    double *values; /* on this rank's block */
} outcome;

/* Creates a solver with the data of the sine problem. */
bh_status open_sine(checkup *check, const bh_options *options, bh_solver **solver, bh_error *error);

/* The options allow MOST_ITERATIONS or fewer. Not to converge is a result here, not an error. */
bh_status solve_again(checkup *check, bh_solver *solver, outcome *result, bh_error *error);
bh_status solve_once(checkup *check, const bh_options *options, outcome *result, bh_error *error);

/* The same problem on the same partition, by the CPU's portable kernels on one thread. */
bh_status solve_on_cpu(checkup *check, bh_options options, outcome *result, bh_error *error);

/* In every bit of the solution and of the iterations' estimates. */
bool are_identical(MPI_Comm comm, const outcome *one, const outcome *other);

/* Returns whether the two agree as well as the options' tol promises, and puts the case and the
 * figures in the row. */
bool agrees_with_cpu(MPI_Comm comm, const bh_options *options, const outcome *chosen,
                     const outcome *plain, json_t *row);

#endif
