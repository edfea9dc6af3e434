/* What only a C caller sees of sampling: its cost, its limit and the total force. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "biharm.h"

enum { CELLS = 6, DEGREE = 3, NODES = CELLS * DEGREE + 1 };

static bh_solver *make_solver(bh_backend backend) {
    bh_options options;
    bh_options_default(&options);
    options.cells[0] = options.cells[1] = CELLS;
    options.size[0] = 2;
    options.degree = DEGREE;
    options.backend = backend;
    options.start = BH_START_COARSE;
    bh_solver *solver = NULL;
    assert_int_equal(bh_create(MPI_COMM_WORLD, &options, &solver, NULL), BH_OK);
    return solver;
}

static double counted_ramp(const bh_point *point, void *calls) {
    ++*(int64_t *)calls;
    return point->x[0];
}

static double counted_noise(const bh_point *point, void *calls) {
    ++*(int64_t *)calls;
    double x = 1e9 * point->x[0] * (1 + point->x[0]);
    return x - floor(x);
}

static double strip(const bh_point *point, void *context) {
    (void)context;
    return fabs(point->x[0] - 0.7) < 0.002;
}

static void a_smooth_function_skips_the_floor(void **state) {
    (void)state;
    bh_solver *solver = make_solver(BH_BACKEND_CPU);
    int64_t calls = 0;
    const bh_function ramp = {.at_point = counted_ramp, .context = &calls};
    assert_int_equal(bh_add_load(solver, bh_smooth_function(&ramp), NULL), BH_OK);
    assert_in_range(calls, 1, CELLS * CELLS * (DEGREE + 1) * (DEGREE + 1));
    assert_true(fabs(bh_get_total_force(solver) - 2) < 1e-14);
    assert_int_equal(bh_add_load(solver, bh_smooth_function(NULL), NULL), BH_BAD_INPUT);
    assert_int_equal(bh_add_function(solver, (bh_datum)99, ramp, NULL, NULL), BH_BAD_INPUT);
    bh_destroy(solver);
}

static void noise_meets_the_limit_and_says_so(void **state) {
    (void)state;
    bh_solver *solver = make_solver(BH_BACKEND_CPU);
    int64_t calls = 0;
    double doubt = 0;
    const bh_function noise = {.at_point = counted_noise, .context = &calls};
    assert_int_equal(bh_add_function(solver, BH_DATUM_SLOPE, noise, &doubt, NULL), BH_OK);
    assert_true(doubt > 1e-4 && doubt <= 1);
    assert_in_range(calls, 1, 20000000);
    assert_true(bh_get_total_force(solver) == 0);
    bh_destroy(solver);
}

static void forces_add_up_on_both_back_ends(void **state) {
    (void)state;
    double values[NODES * NODES], doubt = 1;
    for (int i = 0; i < NODES * NODES; i++) values[i] = 3;
    for (bh_backend backend = BH_BACKEND_CPU; backend <= BH_BACKEND_CUDA; backend++) {
        bh_solver *solver = make_solver(backend);
        assert_false(
            bh_add_nodal_load(solver, values, NULL) ||
            bh_add_point_load(solver, (double[]){0, 0.5, 0}, -1, NULL) ||
            bh_add_function(solver, BH_DATUM_LOAD, (bh_function){.at_point = strip}, &doubt, NULL));
        assert_true(doubt == 0);
        assert_true(fabs(bh_get_total_force(solver) - (6 - 1 + 0.004)) < 1e-7);
        assert_int_equal(bh_clear_data(solver, NULL), BH_OK);
        assert_true(bh_get_total_force(solver) == 0);
        bh_destroy(solver);
    }
}

int main(int argc, char **argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_smooth_function_skips_the_floor),
                                       cmocka_unit_test(noise_meets_the_limit_and_says_so),
                                       cmocka_unit_test(forces_add_up_on_both_back_ends)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
