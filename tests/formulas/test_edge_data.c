/* Edge moments and boundary values in any order, on both back ends. */
#include "../library/common.h"

static double settlement_at(const bh_point *point, void *context) {
    return 0.005 * sin(M_PI * point->x[0]) * (point->normal[1] < 0);
}

static double zero_at(const bh_point *point, void *context) {
    return 0;
}

/* Each letter adds half of the settlement, or a moment of zero. */
static double centre_after(bh_solver *solver, const char *order, bh_reactions *reactions) {
    assert_ok(bh_clear_data(solver, NULL));
    for (; *order; order++)
        assert_ok(
            *order == 'v'
                ? bh_add_boundary_value(solver, (bh_function){.at_point = settlement_at}, NULL)
                : bh_add_edge_moment(solver, (bh_function){.at_point = zero_at}, NULL));
    double value = NAN;
    assert_ok(bh_solve(solver, NULL));
    assert_ok(bh_probe(solver, centre, &value, NULL));
    assert_ok(bh_get_reactions(solver, reactions, NULL));
    return value;
}

static void order_does_not_matter(void **state) {
    bh_options options = small_plate();
    options.degree = 4;
    options.gather_below = 1;
    for (int face = 0; face < 4; face++) options.boundary[face / 2][face % 2] = BH_SUPPORTED;
    double first = NAN;
    for (int on_gpu = 0; on_gpu < 2; on_gpu++) {
        options.backend = on_gpu ? BH_BACKEND_CUDA : BH_BACKEND_CPU;
        bh_solver *solver = created(MPI_COMM_WORLD, options);
        bh_reactions reactions;
        for (int n = 0; n < 3; n++) {
            const char *order = (const char *[]){"mvv", "vvm", "vmvm"}[n];
            assert_true(fabs(centre_after(solver, order, &reactions) - 2.997e-3) < 1e-6);
            if (isnan(first)) first = reactions.face[1][0];
            assert_true(fabs(reactions.face[1][0] - first) < 1e-7);
        }
        assert_true(fabs(centre_after(solver, "vv", &reactions) - 3.428e-3) < 1e-6);
        bh_destroy(solver);
    }
}

static void bad_calls_are_refused(void **state) {
    bh_solver *solver = created(MPI_COMM_WORLD, small_plate());
    assert_refused(bh_get_reactions(solver, NULL, NULL));
    assert_refused(bh_get_reactions(NULL, &(bh_reactions){0}, NULL));
    assert_refused(bh_add_edge_force(NULL, ramp, NULL));
    assert_refused(bh_add_edge_moment(solver, (bh_function){0}, NULL));
    assert_refused(bh_probe_readings(solver, 1, &(bh_reading){.quantity = BH_SHEAR_X}, NULL));
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const struct CMUnitTest tests[] = {cmocka_unit_test(order_does_not_matter),
                                       cmocka_unit_test(bad_calls_are_refused)};
    int failures = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failures;
}
