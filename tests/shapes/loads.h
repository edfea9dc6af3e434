/* Looks at the right-hand side that a solver has assembled. */
#ifndef TESTS_SHAPES_LOADS_H
#define TESTS_SHAPES_LOADS_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "api/solver.h"

#define assert_close(value, expected, tolerance)                                                   \
    do {                                                                                           \
        double got = (double)(value), wanted = (double)(expected);                                 \
        if (!(fabs(got - wanted) <= (tolerance))) fail_msg("%.17g is not %.17g", got, wanted);     \
    } while (0)

/* The set-up and teardown of a group of tests. */
int start_mpi(void **state);
int end_mpi(void **state);

/* Seeded, and the same on all ranks. */
double uniform(double lo, double hi);

/* On the CPU, with a right-hand side on every level. */
bh_solver *solver_on(Mesh mesh);

/* One zero per node, for the caller to free. */
double *zero_load(const Mesh *mesh);

/* The integrals of the load against all of a level's basis functions, with zeros on the boundary.
 * Every rank gets the whole array, and frees it. */
double *gather_load(bh_solver *solver, int level);

/* Compares the unknowns, relative to the largest expected entry, and frees `expected`. */
void assert_load(bh_solver *solver, int level, double *expected, double tolerance);

int compare_wide(const void *a, const void *b);

#endif
