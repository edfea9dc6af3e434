/* The library's calls under Poisson's equation. */
#include "common.h"

static bh_options poisson(void) {
    bh_options options = small_plate();
    options.equation = BH_EQUATION_POISSON;
    options.poisson_ratio = NAN;
    options.cells[0] = 5;
    options.gather_below = 1;
    options.tol = 1e-13;
    return options;
}

static void assert_near(double value, double expected) {
    if (!(fabs(value - expected) < 1e-10)) fail_msg("%.15g is not %.15g", value, expected);
}

static void options_of_a_plate_are_refused_by_name(void **state) {
    static const char *const names[] = {
        "rigidity", "tension",      "tension_along",  "foundation", "poisson_ratio", "boundary",
        "supports", "rigidity_map", "foundation_map", "openings",   "breaks",        "bh_equation"};
    enum { COUNT = sizeof names / sizeof *names };
    const bh_map map = {.struct_size = sizeof map, .function = ramp};
    bh_options *bad = test_calloc(COUNT, sizeof *bad);
    for (int n = 0; n < COUNT; n++) bad[n] = poisson();
    bad[0].rigidity = bad[1].tension = bad[2].tension_along[1] = bad[3].foundation = 2;
    bad[4].poisson_ratio = 0.3;
    bad[5].boundary[1][1] = BH_SUPPORTED;
    bad[6].support_count = bad[9].opening_count = 1;
    bad[7].rigidity_map = bad[8].foundation_map = &map;
    bad[10].breaks[1] = (double[]){0, 0.25, 0.5, 0.75, 1};
    bad[11].equation = 2;
    for (int n = 0; n < COUNT; n++) {
        bh_error error;
        assert_refused(bh_options_check(bad + n, &error));
        assert_non_null(strstr(error.message, names[n]));
    }
    test_free(bad);
    bh_options any_local_solver = poisson();
    any_local_solver.local_solver = BH_LOCAL_EXACT;
    assert_ok(bh_options_check(&any_local_solver, NULL));
}

static bh_status add_nothing(bh_solver *solver, void *context, bh_error *error) {
    return BH_OK;
}

#define assert_not_for_poisson(call)                                                               \
    (error.message[0] = 0, assert_refused(call),                                                   \
     assert_non_null(strstr(error.message, "Poisson's equation has no")))

static void calls_for_a_plate_are_refused(void **state) {
    const bh_options options = poisson();
    bh_solver *solver = created(MPI_COMM_WORLD, options), *refined;
    bh_error error;
    bh_modes *modes;
    double values[400];
    bh_goal goal = {.struct_size = sizeof goal, .accuracy = 1e-3, .add_data = add_nothing};
    for (bh_datum datum = BH_DATUM_SLOPE; datum <= BH_DATUM_EDGE_MOMENT; datum++)
        assert_not_for_poisson(bh_add_function(solver, datum, ramp, NULL, &error));
    for (bh_quantity name = BH_MOMENT_XX; name <= BH_SHEAR_Y; name++)
        assert_not_for_poisson(bh_get_quantity(solver, name, NULL, values, &error));
    assert_not_for_poisson(bh_get_coefficients(solver, NULL, values, NULL, &error));
    assert_not_for_poisson(bh_find_vibrations(MPI_COMM_WORLD, &options, 1, 1, &modes, &error));
    assert_not_for_poisson(bh_find_buckling(MPI_COMM_WORLD, &options, 1, squeeze, &modes, &error));
    assert_not_for_poisson(bh_solve_to_accuracy(MPI_COMM_WORLD, &options, &goal, &refined, &error));
    assert_ok(bh_solve(solver, NULL));
    bh_destroy(solver);
}

static double saddle(const bh_point *point, void *context) {
    return point->x[0] * point->x[0] - point->x[1] * point->x[1];
}

static void nodes_and_derivatives_show_a_harmonic_polynomial(void **state) {
    bh_solver *solver = created(MPI_COMM_WORLD, poisson());
    assert_ok(bh_add_boundary_value(solver, ramp, NULL) || bh_add_load(solver, ramp, NULL) ||
              bh_solve(solver, NULL) || bh_clear_data(solver, NULL));
    assert_ok(bh_add_boundary_value(solver, (bh_function){.at_point = saddle}, NULL) ||
              bh_solve(solver, NULL));
    for (int line = 0; line <= 5; line++) assert_near(bh_get_line(solver, 0, line), line / 5.0);
    assert_true(bh_get_coordinate(solver, 0, 2) == bh_get_coordinate(solver, 0, 3));
    const bh_block block = bh_get_block(solver);
    double u[15 * 12], slope[15 * 12];
    assert_ok(bh_get_quantity(solver, BH_DEFLECTION, NULL, u, NULL) ||
              bh_get_derivative(solver, (int[]){1, 0, 0}, NULL, slope, NULL));
    for (int64_t n = 0; n < block.count[0] * block.count[1]; n++) {
        double x = bh_get_coordinate(solver, 0, block.first[0] + n % block.count[0]),
               y = bh_get_coordinate(solver, 1, block.first[1] + n / block.count[0]);
        assert_near(u[n], x * x - y * y);
        assert_near(slope[n], 2 * x);
    }
    bh_reactions fluxes;
    assert_ok(bh_get_reactions(solver, &fluxes, NULL));
    for (int face = 0; face < 4; face++)
        assert_near(fluxes.face[face / 2][face % 2], (double[]){0, -2, 0, 2}[face]);
    bh_destroy(solver);
}

static double zero(const bh_point *point, void *context) {
    return 0;
}

/* u is 1 in the first of 2 x 1 cells, and 3 in the other. A penalty is 6 / h, or twice that. */
static void a_step_has_its_mean_on_the_face_and_its_jumps_in_the_norm(void **state) {
    bh_options options = poisson();
    options.cells[0] = 2;
    options.cells[1] = 1;
    bh_solver *solver = created(MPI_COMM_SELF, options);
    double step[18], value;
    for (int n = 0; n < 18; n++) step[n] = n % 6 < 3 ? 1 : 3;
    assert_ok(bh_set_initial(solver, step, NULL) || bh_probe(solver, centre, &value, NULL));
    assert_near(value, 2);
    assert_ok(bh_sample(solver, BH_DEFLECTION, &one_point, &value, NULL));
    assert_near(value, 2);
    assert_ok(bh_measure_jumps(solver, (bh_function){.at_point = zero}, &value, NULL));
    assert_near(value * value, 12 * 4 + 24 * (1 + 9) + 2 * 12 * (1 + 9) / 2.0);
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(options_of_a_plate_are_refused_by_name),
        cmocka_unit_test(calls_for_a_plate_are_refused),
        cmocka_unit_test(nodes_and_derivatives_show_a_harmonic_polynomial),
        cmocka_unit_test(a_step_has_its_mean_on_the_face_and_its_jumps_in_the_norm)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
