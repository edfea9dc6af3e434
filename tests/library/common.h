/* What the tests of the library's calls share. */
#ifndef BH_TESTS_LIBRARY_COMMON_H
#define BH_TESTS_LIBRARY_COMMON_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <string.h>

#include <cmocka.h>

#include "biharm.h"

#define assert_ok(call) assert_int_equal(call, BH_OK)
#define assert_refused(call) assert_int_equal(call, BH_BAD_INPUT)

static inline bh_options small_plate(void) {
    bh_options options;
    bh_options_default(&options);
    options.degree = 2;
    options.cells[0] = options.cells[1] = 4;
    options.backend = BH_BACKEND_CPU;
    options.threads = 1;
    options.poisson_ratio = 0.3;
    return options;
}

static inline bh_solver *created(MPI_Comm comm, bh_options options) {
    bh_solver *solver = NULL;
    bh_error error;
    if (bh_create(comm, &options, &solver, &error) != BH_OK) fail_msg("%s", error.message);
    return solver;
}

static inline double ramp_at(const bh_point *point, void *context) {
    return 1 + point->x[0];
}

static const bh_function ramp = {.at_point = ramp_at};
static const double centre[3] = {0.5, 0.5, 0.5};
static const double squeeze[3] = {1, 0, 0};
static const bh_shape disc = {BH_SHAPE_DISC, .centre = {0.5, 0.5}, .radius = 0.25, .intensity = 1};
static const bh_raster pixel = {
    sizeof pixel, {1, 1, 1}, {0.5, 0.5, 0.5}, {1, 1, 1}, .values = centre};
static const bh_grid one_point = {.count = {1, 1, 1}, .x = {centre, centre, centre}};

#endif
