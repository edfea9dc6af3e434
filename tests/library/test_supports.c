/* Supports as a program passes them, on two ranks. */
#include "common.h"

static bh_options on_supports(const bh_support *supports) {
    bh_options options = small_plate();
    for (int face = 0; face < 4; face++) options.boundary[face / 2][face % 2] = BH_FREE;
    options.supports = supports;
    options.support_count = 3;
    return options;
}

/* Three supports are statically determinate: they share a force by its barycentric coordinates. */
static void a_solver_keeps_its_supports_for_many_loads(void **state) {
    bh_support supports[] = {{{0, 0}, INFINITY}, {{1, 0}, 7}, {{0, 1}, INFINITY}};
    bh_solver *solver = created(MPI_COMM_WORLD, on_supports(supports));
    memset(supports, 0, sizeof supports);
    for (int n = 1; n <= 2; n++) {
        double point[3] = {0.3 * n, 0.2}, forces[3], sunk;
        assert_ok(bh_clear_data(solver, NULL));
        assert_ok(bh_add_point_load(solver, point, 1, NULL));
        assert_ok(bh_solve(solver, NULL));
        assert_ok(bh_get_support_reactions(solver, forces, NULL));
        assert_true(fabs(forces[0] - (1 - point[0] - point[1])) < 1e-12);
        assert_true(fabs(forces[1] - point[0]) < 1e-12);
        assert_true(fabs(forces[2] - point[1]) < 1e-12);
        assert_ok(bh_probe(solver, (double[]){1, 0, 0}, &sunk, NULL));
        assert_true(fabs(sunk - point[0] / 7) < 1e-8);
    }
    assert_refused(bh_get_support_reactions(solver, NULL, NULL));
    bh_destroy(solver);
}

static void bad_lists_are_refused_on_all_ranks(void **state) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    bh_support supports[] = {{{0, 0}, INFINITY}, {{1, 0}, 7 + rank}, {{0, 1}, INFINITY}};
    bh_options options = on_supports(supports);
    bh_solver *solver;
    bh_error error;
    assert_refused(bh_create(MPI_COMM_WORLD, &options, &solver, &error));
    assert_non_null(strstr(error.message, "different supports"));
    supports[1].stiffness = rank ? NAN : 7;
    assert_refused(bh_create(MPI_COMM_WORLD, &options, &solver, NULL));
    options.supports = NULL;
    assert_refused(bh_options_check(&options, NULL));
    options.support_count = -1;
    assert_refused(bh_options_check(&options, NULL));
    assert_refused(bh_get_support_reactions(NULL, (double[3]){0}, NULL));
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_solver_keeps_its_supports_for_many_loads),
        cmocka_unit_test(bad_lists_are_refused_on_all_ranks),
    };
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
