/* The benchmarks of the API, on the CPU and on the emulated GPU. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "biharm.h"

enum { CELLS = 4, NODES = (2 * CELLS + 1) * (2 * CELLS + 1) };

static double slope(const bh_point *point, void *context) {
    return 1 + point->x[0];
}

static bh_solver *solved(MPI_Comm comm, bh_backend backend) {
    bh_options options;
    bh_options_default(&options);
    options.degree = 2;
    options.cells[0] = options.cells[1] = CELLS;
    options.backend = backend;
    options.threads = 1;
    options.gather_below = 1;
    bh_solver *solver = NULL;
    bh_function data = {.at_point = slope};
    assert_false(bh_create(comm, &options, &solver, NULL) || bh_add_load(solver, data, NULL) ||
                 bh_add_boundary_value(solver, data, NULL) || bh_solve(solver, NULL));
    return solver;
}

static void timing_spoils_neither_solution_nor_data(void **state) {
    for (bh_backend backend = BH_BACKEND_CPU; backend <= BH_BACKEND_CUDA; backend++) {
        bh_solver *solver = solved(MPI_COMM_WORLD, backend);
        double before[NODES] = {0}, after[NODES] = {0};
        assert_false(bh_get_solution(solver, NULL, before, NULL));
        const bh_timing smoothing = *bh_get_timing(solver, 0, BH_OP_SMOOTH);
        for (bh_kernel kernel = BH_KERNEL_OPERATOR; kernel <= BH_KERNEL_VCYCLE; kernel++) {
            double seconds[2] = {0};
            assert_false(bh_time_kernel(solver, kernel, 2, seconds, NULL));
            assert_true(seconds[0] > 0 && seconds[1] > 0);
        }
        assert_false(bh_time_exchange(solver, 1, &(double){0}, &(int64_t){0}, NULL));
        assert_memory_equal(&smoothing, bh_get_timing(solver, 0, BH_OP_SMOOTH), sizeof smoothing);
        assert_false(bh_get_solution(solver, NULL, after, NULL));
        assert_memory_equal(before, after, sizeof before);
        assert_false(bh_solve(solver, NULL) || bh_get_solution(solver, NULL, after, NULL));
        assert_memory_equal(before, after, sizeof before);
        assert_int_equal(bh_get_info(solver)->emulated, backend == BH_BACKEND_CUDA);
        bh_destroy(solver);
    }
}

/* Two ranks have 2 of the 4 rows of cells each. The operator reads two cells below a rank's own, so
 * the lower rank sends 2 rows of cells: 4 rows of 9 nodes. */
static void an_exchange_is_timed_where_there_is_one(void **state) {
    for (bh_backend backend = BH_BACKEND_CPU; backend <= BH_BACKEND_CUDA; backend++) {
        for (int alone = 0; alone < 2; alone++) {
            bh_solver *solver = solved(alone ? MPI_COMM_SELF : MPI_COMM_WORLD, backend);
            double seconds[2] = {-1, -1};
            int64_t bytes = -1;
            assert_false(bh_time_exchange(solver, 2, seconds, &bytes, NULL));
            assert_int_equal(bytes, alone ? 0 : sizeof(double[4][9]));
            for (int n = 0; n < 2; n++) assert_true(alone ? seconds[n] == 0 : seconds[n] > 0);
            bh_destroy(solver);
        }
    }
}

static void bad_arguments_are_refused(void **state) {
    bh_solver *solver = solved(MPI_COMM_WORLD, BH_BACKEND_CPU);
    double number;
    assert_int_equal(bh_time_kernel(solver, 99, 1, &number, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_time_kernel(solver, BH_KERNEL_VCYCLE, 0, &number, NULL), BH_BAD_INPUT);
    int64_t bytes;
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    assert_int_equal(bh_time_exchange(solver, 0, &number, &bytes, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_time_exchange(solver, 1 + rank, (double[2]){0}, &bytes, NULL),
                     BH_BAD_INPUT);
    assert_int_equal(bh_count_work(solver, 99, &number, &number, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_measure_peak(solver, 99, &number, NULL), BH_BAD_INPUT);
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    const struct CMUnitTest tests[] = {cmocka_unit_test(timing_spoils_neither_solution_nor_data),
                                       cmocka_unit_test(an_exchange_is_timed_where_there_is_one),
                                       cmocka_unit_test(bad_arguments_are_refused)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
