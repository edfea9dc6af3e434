/* A program that traps floating-point exceptions, in all its threads. */
#include <fenv.h>

#include "common.h"

enum { TRAPS = FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW, THREADS = 2 };

static void solve_and_read(bh_solver *solver, bh_quantity last) {
    bh_reading extremes[2];
    double out[3];
    assert_ok(bh_solve(solver, NULL));
    for (bh_quantity name = BH_DEFLECTION; name <= last; name++) {
        assert_ok(bh_find_extremes(solver, name, extremes, NULL));
        assert_ok(bh_estimate_mesh_errors(solver, 2, extremes, NULL));
        assert_ok(bh_sample(solver, name, &one_point, out, NULL));
    }
    assert_ok(bh_probe(solver, centre, out, NULL));
    assert_ok(bh_measure_error(solver, ramp, 2, out, NULL));
    assert_ok(bh_measure_jumps(solver, ramp, out, NULL));
}

static void use(bh_options options) {
    int traps = fegetexcept();
    bh_plan *plan = NULL;
    feclearexcept(FE_ALL_EXCEPT);
    assert_ok(bh_options_check(&options, NULL) || bh_plan_create(&options, 6, &plan, NULL) ||
              bh_plan_add_boundary_data(plan, NULL));
    bh_plan_destroy(plan);
    bh_solver *solver = created(MPI_COMM_WORLD, options);
    bh_quantity last = isnan(options.poisson_ratio) ? BH_DEFLECTION : BH_MOMENT_XY;
    solve_and_read(solver, last);
    bh_shape line = {BH_SHAPE_LINE, .from = {0.5, 0}, .to = {0.5, 1}, .intensity = 1};
    if (options.dim == 2)
        assert_ok(bh_check_shape(&options, &line, NULL, NULL) ||
                  bh_add_shaped_load(solver, &line, NULL) ||
                  bh_add_shaped_load(solver, &disc, NULL) || bh_add_slope(solver, ramp, NULL));
    assert_ok(bh_add_load(solver, bh_smooth_function(&ramp), NULL) ||
              bh_add_point_load(solver, centre, 1, NULL) || bh_add_grid_load(solver, &pixel, NULL));
    solve_and_read(solver, last);
    bh_destroy(solver);
    assert_int_equal(fegetexcept(), traps);
    assert_int_equal(fetestexcept(TRAPS), 0);
}

/* The meshes are large enough for two threads, and leave SIMD lanes idle. */
static bh_options threaded(int dim) {
    bh_options options = small_plate();
    options.dim = dim;
    options.degree = 3;
    options.threads = THREADS;
    options.cells[0] = options.cells[1] = options.cells[2] = dim == 2 ? 37 : 7;
    if (dim == 3) options.poisson_ratio = NAN;
    return options;
}

static void each_method_and_start(void **state) {
    for (int dim = 2; dim <= 3; dim++) {
        for (int n = 1; n < 6; n++) {
            bh_options options = threaded(dim);
            options.method = BH_METHOD_FMG - n / 2;
            options.start = n % 2 ? BH_START_COARSE : BH_START_ZERO;
            use(options);
        }
    }
}

static void each_smoother_and_instruction_set(void **state) {
    for (int n = 0; n < 6; n++) {
        bh_options options = threaded(2);
        options.smoother = n % 3;
        options.local_solver = n / 2;
        options.simd = n % 2 ? BH_SIMD_PORTABLE : BH_SIMD_AUTO;
        options.precision = n / 3;
        options.tension = options.foundation = n;
        use(options);
    }
}

static void the_emulated_gpu(void **state) {
    bh_options options = small_plate();
    options.backend = BH_BACKEND_CUDA;
    use(options);
}

static void numbers_that_are_refused(void **state) {
    bh_options options = small_plate();
    bh_solver *solver = created(MPI_COMM_WORLD, options);
    options.tol = NAN;
    assert_refused(bh_options_check(&options, NULL));
    assert_refused(bh_add_point_load(solver, (double[3]){NAN}, 1, NULL));
    assert_ok(bh_add_point_load(solver, centre, 1e300, NULL));
    assert_int_not_equal(bh_solve(solver, NULL), BH_OK);
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
#pragma omp parallel num_threads(THREADS)
    feenableexcept(TRAPS);
    const struct CMUnitTest tests[] = {cmocka_unit_test(each_method_and_start),
                                       cmocka_unit_test(each_smoother_and_instruction_set),
                                       cmocka_unit_test(the_emulated_gpu),
                                       cmocka_unit_test(numbers_that_are_refused)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    fedisableexcept(TRAPS);
    MPI_Finalize();
    return failed;
}
