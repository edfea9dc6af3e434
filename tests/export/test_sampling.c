/* bh_sample() against probes, on several ranks and on both back ends. */
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

#include "biharm.h"

enum { MOST_POINTS = 600, PROBES = 60 };

static const double rigidity = 3, ratio = 0.3;

/* No node of a mesh is like another under this load, and second derivatives jump at every face. */
static double rough_load(const bh_point *point, void *context) {
    return sin(40 * point->x[0] + 29 * point->x[1] + 17 * point->x[2]) + 0.1;
}

static bh_options options_for(int dim, int degree, int64_t nx, int64_t ny, int64_t nz) {
    bh_options options;
    bh_options_default(&options);
    options.dim = dim;
    options.degree = degree;
    memcpy(options.cells, (int64_t[]){nx, ny, nz}, sizeof options.cells);
    memcpy(options.origin, (double[]){-0.3, 0.1, 0.2}, sizeof options.origin);
    memcpy(options.size, (double[]){1.3, 0.7, 0.9}, sizeof options.size);
    options.rigidity = rigidity;
    options.poisson_ratio = dim == 2 ? ratio : NAN;
    options.backend = BH_BACKEND_CPU;
    options.threads = 1;
    options.tol = 1e-3;
    return options;
}

static bh_solver *solved(const bh_options *options) {
    bh_solver *solver = NULL;
    assert_false(bh_create(MPI_COMM_WORLD, options, &solver, NULL) ||
                 bh_add_load(solver, (bh_function){.at_point = rough_load}, NULL) ||
                 bh_solve(solver, NULL));
    return solver;
}

static double derivative_at(bh_solver *solver, int dx, int dy, const double point[3]) {
    double value = NAN;
    assert_false(bh_probe_derivative(solver, (int[]){dx, dy, 0}, point, &value, NULL));
    return value;
}

static double probe(bh_solver *solver, bh_quantity quantity, const double point[3]) {
    if (quantity == BH_DEFLECTION) return derivative_at(solver, 0, 0, point);
    if (quantity == BH_MOMENT_XY)
        return -rigidity * (1 - ratio) * derivative_at(solver, 1, 1, point);
    double xx = derivative_at(solver, 2, 0, point), yy = derivative_at(solver, 0, 2, point);
    return -rigidity * (quantity == BH_MOMENT_XX ? xx + ratio * yy : yy + ratio * xx);
}

static void compare(bh_solver *solver, bh_quantity quantity, const bh_grid *grid) {
    const int64_t *count = grid->count, total = count[0] * count[1] * count[2];
    double *values = test_malloc(total * sizeof *values), largest = 0;
    assert_false(bh_sample(solver, quantity, grid, values, NULL));
    for (int64_t i = 0; i < total; i++) largest = fmax(largest, fabs(values[i]));
    assert_true(largest > 0);
    for (int64_t n = 0; n < PROBES && n < total; n++) {
        int64_t i = total <= PROBES ? n : (total - 1 + n * 7919) % total;
        double point[3] = {grid->x[0][i % count[0]], grid->x[1][i / count[0] % count[1]],
                           grid->x[2][i / count[0] / count[1]]};
        assert_true(fabs(values[i] - probe(solver, quantity, point)) < 1e-10 * largest);
    }
    test_free(values);
}

/* On nx by ny by nz points from edge to edge. */
static void check(bh_options options, int64_t nx, int64_t ny, int64_t nz) {
    static double x[3][MOST_POINTS];
    const bh_grid grid = {.count = {nx, ny, nz}, .x = {x[0], x[1], x[2]}};
    for (int a = 0; a < options.dim; a++)
        for (int64_t i = 0; i < grid.count[a]; i++)
            x[a][i] = options.origin[a] + (double)i / (double)(grid.count[a] - 1) * options.size[a];
    bh_solver *solver = solved(&options);
    for (bh_quantity q = BH_DEFLECTION; q <= (options.dim == 2 ? BH_MOMENT_XY : BH_DEFLECTION); q++)
        compare(solver, q, &grid);
    bh_destroy(solver);
}

static void every_vertex_in_every_degree(void **state) {
    for (int degree = 2; degree <= 7; degree++) check(options_for(2, degree, 6, 5, 1), 7, 6, 1);
}

static void grids_and_meshes_of_several_tiles(void **state) {
    check(options_for(2, 3, 5, 4, 1), 600, 301, 1);
    check(options_for(2, 7, 90, 4, 1), 31, 9, 1);
    check(options_for(3, 2, 4, 4, 3), 53, 70, 61);
    check(options_for(3, 5, 2, 2, 44), 3, 4, 12);
}

static void ranks_without_cells(void **state) {
    check(options_for(2, 4, 2, 3, 1), 9, 7, 1);
}

static void on_the_emulated_gpu(void **state) {
    bh_options options = options_for(2, 3, 4, 4, 1);
    options.backend = BH_BACKEND_CUDA;
    check(options, 5, 5, 1);
}

static void assert_refused(bh_solver *solver, bh_quantity quantity, const bh_grid *grid,
                           double *values, const char *words) {
    bh_error error;
    assert_int_equal(bh_sample(solver, quantity, grid, values, &error), BH_BAD_INPUT);
    assert_non_null(strstr(error.message, words));
}

static void bad_arguments_are_refused_on_all_ranks(void **state) {
    bh_options options = options_for(2, 2, 4, 4, 1);
    options.poisson_ratio = NAN;
    bh_solver *solver = solved(&options);
    double x[2] = {0.2, 0.5}, values[4];
    bh_grid grid = {.count = {2, 2}, .x = {x, x}};
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    assert_false(bh_sample(solver, BH_DEFLECTION, &grid, values, NULL));
    assert_false(bh_sample(solver, BH_DEFLECTION, &(bh_grid){0}, NULL, NULL));
    assert_refused(NULL, BH_DEFLECTION, &grid, values, "solver is NULL");
    assert_refused(solver, BH_DEFLECTION, NULL, values, "is NULL");
    assert_refused(solver, BH_DEFLECTION, &grid, rank == 0 ? NULL : values, "is NULL");
    assert_refused(solver, BH_MOMENT_XX, &grid, values, "poisson_ratio");
    grid.x[1] = NULL;
    assert_refused(solver, BH_DEFLECTION, &grid, values, "no coordinates in y");
    grid.x[1] = (double[]){0.5, 0.2};
    assert_refused(solver, BH_DEFLECTION, &grid, values, "y falls");
    grid.x[1] = (double[]){0.5, 0.9};
    assert_refused(solver, BH_DEFLECTION, &grid, values, "outside the box");
    grid.x[1] = (double[]){NAN, 0.5};
    assert_refused(solver, BH_DEFLECTION, &grid, values, "outside the box");
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_vertex_in_every_degree),
                                       cmocka_unit_test(grids_and_meshes_of_several_tiles),
                                       cmocka_unit_test(ranks_without_cells),
                                       cmocka_unit_test(on_the_emulated_gpu),
                                       cmocka_unit_test(bad_arguments_are_refused_on_all_ranks)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
