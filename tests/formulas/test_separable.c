/* Loads from one factor per direction, against exact integrals and the same load as one function.
 */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

#include "api/solver.h"

static bh_solver *make_solver(bh_backend backend, int dim, int64_t cells_in_x) {
    bh_options options;
    bh_options_default(&options);
    options.dim = dim;
    options.degree = 2;
    FOR_AXES (a) {
        options.cells[a] = a == 0 ? cells_in_x : 2 + a;
        options.size[a] = a == 0 ? (double)cells_in_x / 4 : 1;
        options.origin[a] = a;
    }
    options.backend = backend;
    options.threads = 1;
    bh_solver *solver = NULL;
    assert_int_equal(bh_create(MPI_COMM_WORLD, &options, &solver, NULL), BH_OK);
    return solver;
}

static double wave(const bh_point *point, void *axis) {
    return 2 + cos(point->x[*(int *)axis]);
}

static double waves(const bh_point *point, void *dim) {
    double product = -3;
    for (int a = 0; a < *(int *)dim; a++) product *= wave(point, &a);
    return product;
}

/* Hands over this rank's right-hand side, and clears it. */
static double *take_load(bh_solver *solver) {
    const Vector *b = &solver->system->b;
    double *values = malloc(vector_bytes(FLOAT64, b->nodes));
    solver->mg.backend->read(solver->mg.device, b, b->nodes, values);
    assert_int_equal(bh_clear_data(solver, NULL), BH_OK);
    return values;
}

static void compare_with_one_function(bh_backend backend, int dim, int64_t cells_in_x) {
    bh_solver *solver = make_solver(backend, dim, cells_in_x);
    int axes[3] = {0, 1, 2};
    bh_function plain[3], factors[3], whole = {.at_point = waves, .context = &dim};
    FOR_AXES (a) {
        plain[a] = (bh_function){.at_point = wave, .context = axes + a};
        factors[a] = bh_smooth_function(plain + a);
    }
    assert_int_equal(bh_add_load(solver, bh_smooth_function(&whole), NULL), BH_OK);
    double force = bh_get_total_force(solver), *expected = take_load(solver);
    assert_int_equal(bh_add_separable_load(solver, -3, factors, NULL, NULL), BH_OK);
    assert_true(fabs(bh_get_total_force(solver) / force - 1) < 1e-14);
    double *values = take_load(solver);
    for (int64_t i = 0; i < box_volume(solver->system->b.nodes); i++)
        assert_true(fabs(values[i] - expected[i]) <= 1e-14 * fabs(expected[i]));
    free(values);
    free(expected);
    bh_destroy(solver);
}

static void a_product_equals_the_whole_function(void **state) {
    compare_with_one_function(BH_BACKEND_CPU, 2, 9000); /* each rank has two pieces */
    compare_with_one_function(BH_BACKEND_CPU, 3, 60);
    compare_with_one_function(BH_BACKEND_CUDA, 2, 530); /* a row takes two warps */
    compare_with_one_function(BH_BACKEND_CUDA, 3, 4);
}

static double strip(const bh_point *point, void *context) {
    return fabs(point->x[1] - 1.7) < 0.002;
}

static double noise(const bh_point *point, void *context) {
    double x = 1e9 * point->x[0] * (1 + point->x[0]);
    return x - floor(x);
}

static double undefined(const bh_point *point, void *context) {
    return sqrt(0.9 - point->x[0]);
}

static void factors_may_be_missing_rough_or_bad(void **state) {
    bh_solver *solver = make_solver(BH_BACKEND_CPU, 2, 4);
    double doubt = 1;
    assert_false(
        bh_add_separable_load(solver, 2, NULL, NULL, NULL) ||
        bh_add_separable_load(solver, 5, (bh_function[2]){[1].at_point = strip}, &doubt, NULL));
    assert_true(fabs(bh_get_total_force(solver) - 2.02) < 1e-7 && doubt == 0);
    assert_false(
        bh_add_separable_load(solver, 1, (bh_function[2]){{.at_point = noise}}, &doubt, NULL));
    assert_true(doubt > 1e-4 && doubt <= 1);

    assert_int_equal(bh_add_separable_load(NULL, 1, NULL, NULL, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_add_separable_load(solver, NAN, NULL, NULL, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_add_separable_load(solver, solver->team.rank, NULL, NULL, NULL),
                     BH_BAD_INPUT);
    assert_int_equal(bh_solve(solver, NULL), BH_OK);
    assert_int_equal(
        bh_add_separable_load(solver, 1, (bh_function[2]){{.at_point = undefined}}, NULL, NULL),
        BH_BAD_INPUT);
    assert_int_equal(bh_solve(solver, NULL), BH_BAD_INPUT);
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_product_equals_the_whole_function),
                                       cmocka_unit_test(factors_may_be_missing_rough_or_bad)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
