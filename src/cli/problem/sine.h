/* The built-in problems. The plate is the user's problem with nothing given. */
#ifndef CLI_PROBLEM_SINE_H
#define CLI_PROBLEM_SINE_H

#include "biharm.h"

typedef enum {
    PROBLEM_PLATE, /* f = 1, with zero boundary data */
    PROBLEM_SINE   /* u is the product of sin(pi x / size) over the directions */
} problem_kind;

enum { MAX_ERROR_NORMS = 4 };

/* Collective. Adds the load and the boundary data. */
bh_status sine_add_data(const bh_options *options, bh_solver *solver, bh_error *error);

/* Collective. The L2, H1, H2 and energy errors. */
bh_status sine_measure_errors(const bh_options *options, bh_solver *solver,
                              double norms[MAX_ERROR_NORMS], bh_error *error);

#endif
