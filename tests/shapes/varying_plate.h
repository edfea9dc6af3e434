/* A 2 x 1 plate on uneven lines, for tests of its data. */
#ifndef TESTS_SHAPES_VARYING_PLATE_H
#define TESTS_SHAPES_VARYING_PLATE_H

#include "loads.h"

#define assert_ok(call) assert_int_equal(call, BH_OK)

/* Lines run through x = 0.1, 0.5, 0.7, 1.2, 1.25 and 1.9, and y = 0.1, 0.25, 0.6 and 0.8. Each
 * interval between them has `parts` cells, up to 3. */
bh_options uneven_plate(int degree, int parts, bh_boundary edges);

bh_solver *created(const bh_options *options);

/* A function at this rank's nodes, for the caller to free. */
double *at_own_nodes(const bh_solver *solver, double (*function)(const bh_point *, void *),
                     void *context);

#endif
