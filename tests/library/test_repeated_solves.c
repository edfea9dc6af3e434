/* A time loop's calls allocate nothing, and on the (emulated)
 * GPU they take device memory. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>

#include <cmocka.h>

#include "biharm.h"
#include "cuda_runtime_api.h"

static int allocations;

#define COUNT_CALLS(type, function, parameters, arguments)                                         \
    type __real_##function parameters;                                                             \
    type __wrap_##function parameters {                                                            \
        allocations++;                                                                             \
        return __real_##function arguments;                                                        \
    }

COUNT_CALLS(void *, malloc, (size_t size), (size))
COUNT_CALLS(void *, calloc, (size_t count, size_t size), (count, size))
COUNT_CALLS(void *, realloc, (void *memory, size_t size), (memory, size))
COUNT_CALLS(void *, aligned_alloc, (size_t alignment, size_t size), (alignment, size))
COUNT_CALLS(int, posix_memalign, (void **memory, size_t alignment, size_t size),
            (memory, alignment, size))
COUNT_CALLS(cudaError_t, cudaMalloc, (void **memory, size_t size), (memory, size))

static double unit_load(const bh_point *point, void *context) {
    return 1;
}

/* Returns the centre of the solution whose load is the plate's deflection. */
static double take_step(bh_solver *solver, bh_method method, double *values) {
    double centre = 0;
    assert_false(
        bh_clear_data(solver, NULL) ||
        bh_add_load(solver, (bh_function){.at_point = unit_load}, NULL) || bh_solve(solver, NULL) ||
        bh_get_derivative(solver, (int[]){2, 0, 0}, NULL, values, NULL) ||
        bh_get_solution(solver, NULL, values, NULL) || bh_clear_data(solver, NULL) ||
        bh_add_nodal_load(solver, values, NULL) ||
        (method != BH_METHOD_FMG && bh_set_initial(solver, values, NULL)) ||
        bh_solve(solver, NULL) || bh_probe(solver, (double[]){0.5, 0.5, 0}, &centre, NULL));
    return centre;
}

/* Between them, these calls use the threads and the pinned memory. */
static void use_threads(bh_solver *solver) {
    const bh_function unit = {.at_point = unit_load}, safe = bh_thread_safe_function(&unit);
    double norm = 0;
    assert_false(bh_add_load(solver, safe, NULL) ||
                 bh_add_separable_load(solver, 1, NULL, NULL, NULL) ||
                 bh_measure_error(solver, safe, 0, &norm, NULL));
}

static void use_operators(bh_solver *solver, double *values) {
    assert_false(
        bh_mark_unknowns(solver, values, NULL) || bh_add_nodal_forces(solver, values, NULL) ||
        bh_get_right_hand_side(solver, values, NULL) ||
        bh_apply_mass(solver, values, values, NULL) ||
        bh_apply_stiffness(solver, values, values, NULL) ||
        bh_apply_operator(solver, values, values, NULL) ||
        bh_apply_cycle(solver, values, values, NULL) || bh_set_solution(solver, values, NULL));
}

static double solve_twice(bh_backend backend, bh_method method) {
    bh_options options;
    bh_options_default(&options);
    options.cells[0] = options.cells[1] = 6;
    options.backend = backend;
    options.method = method;
    options.threads = 2;
    bh_solver *solver = NULL;
    allocations = 0;
    assert_int_equal(bh_create(MPI_COMM_WORLD, &options, &solver, NULL), BH_OK);
    assert_true(allocations > 0);
    double on_host[25 * 25], *values = on_host;
    if (backend == BH_BACKEND_CUDA)
        assert_int_equal(cudaMalloc((void **)&values, sizeof on_host), cudaSuccess);

    allocations = 0;
    use_threads(solver);
    use_operators(solver, values);
    double centre = take_step(solver, method, values);
    assert_int_equal(allocations, 0);

    if (values != on_host) cudaFree(values);
    bh_destroy(solver);
    return centre;
}

/* The deflection is nearly the first mode, whose eigenvalue is 1294.93. */
static void every_method_on_both_back_ends(void **state) {
    double expected = solve_twice(BH_BACKEND_CPU, BH_METHOD_CG);
    assert_true(fabs(expected / (1.26532e-3 / 1294.93) - 1) < 0.05);
    for (bh_backend backend = BH_BACKEND_CPU; backend <= BH_BACKEND_CUDA; backend++)
        for (bh_method method = BH_METHOD_CG; method <= BH_METHOD_FMG; method++)
            assert_true(fabs(solve_twice(backend, method) / expected - 1) <
                        (method == BH_METHOD_FMG ? 1e-4 : 1e-7));
}

/* A program built against an older header has a shorter struct. What follows it is not ours. */
static void a_shorter_options_struct_gets_the_defaults(void **state) {
    bh_options options;
    options.rigidity = -1;
    bh_options_default_sized(&options, offsetof(bh_options, rigidity));
    assert_true(options.rigidity == -1);
    bh_solver *solver = NULL;
    double centre = 0;
    options.backend = BH_BACKEND_CPU;
    assert_false(bh_create(MPI_COMM_WORLD, &options, &solver, NULL) ||
                 bh_add_load(solver, (bh_function){.at_point = unit_load}, NULL) ||
                 bh_solve(solver, NULL) ||
                 bh_probe(solver, (double[]){0.5, 0.5, 0}, &centre, NULL));
    assert_true(fabs(centre - 1.26531908748e-3) < 1e-9);
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_on_both_back_ends),
        cmocka_unit_test(a_shorter_options_struct_gets_the_defaults)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
