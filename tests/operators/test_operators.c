/* The calls of biharm/operators.h. */
#include "trials.h"

static Matrix *const matrices[] = {bh_apply_operator, bh_apply_mass, bh_apply_stiffness,
                                   bh_apply_cycle};

static double *fetched(Trial *trial, bh_status (*get)(bh_solver *, double *, bh_error *)) {
    double *block = block_of(trial, noise(trial));
    assert_ok(get(trial->solver, block, NULL));
    return joined(trial, block);
}

static bh_status get_solution(bh_solver *solver, double *values, bh_error *error) {
    return bh_get_solution(solver, NULL, values, error);
}

static void check_products(Trial *trial) {
    assert_near(trial, fetched(trial, bh_mark_unknowns), trial->marks, 0);
    double *x = noise(trial), *spoilt = zeros(trial);
    for (int64_t i = 0; i < trial->nodes; i++) spoilt[i] = trial->marks[i] ? x[i] : NAN;
    for (int m = 0; m < 3; m++)
        assert_near(trial, product(trial, matrices[m], spoilt),
                    model_product(trial, matrices[m], x), 1e-13);
}

static void products_are_those_of_an_independent_assembly(void **state) {
    for_every_kind(BH_PRECISION_MIXED, check_products);
}

/* Soft motions would dominate the products, so the loads are those of small deflections. */
static void check_symmetry(Trial *trial) {
    const double *x = model_product(trial, bh_apply_operator, noise(trial)),
                 *y = model_product(trial, bh_apply_operator, noise(trial));
    const double *vx = product(trial, bh_apply_cycle, x), *vy = product(trial, bh_apply_cycle, y);
    double skew =
        (dot(trial, y, vx) - dot(trial, x, vy)) / sqrt(dot(trial, x, vx) * dot(trial, y, vy));
    if (!(fabs(skew) < 1e-12)) fail_msg("%s: unsymmetric by %g", trial->kind->name, skew);
}

static void the_cycle_is_symmetric(void **state) {
    for_every_kind(BH_PRECISION_DOUBLE, check_symmetry);
}

/* The textbook's, until the cycle's answer has fallen by ten digits. */
static double *conjugate_gradients(Trial *trial, double *r, int most_steps) {
    double *u = zeros(trial), *p = zeros(trial), first = 0, before = INFINITY;
    for (int step = 0; step <= most_steps; step++) {
        const double *z = product(trial, bh_apply_cycle, r);
        if (step == 0) first = dot(trial, z, z);
        if (dot(trial, z, z) < 1e-20 * first) return u;
        double rz = dot(trial, r, z);
        for (int64_t i = 0; i < trial->nodes; i++) p[i] = z[i] + rz / before * p[i];
        const double *q = product(trial, bh_apply_operator, p);
        double length = rz / dot(trial, p, q);
        for (int64_t i = 0; i < trial->nodes; i++) u[i] += length * p[i], r[i] -= length * q[i];
        before = rz;
    }
    fail_msg("%s: CG needs more than %d steps", trial->kind->name, most_steps);
    return u;
}

static void check_round_trip(Trial *trial) {
    bh_solver *solver = trial->solver;
    assert_ok(bh_add_load(solver, bh_smooth_function(&ramp), NULL));
    if (trial->kind->boundary[1][1] == BH_CLAMPED)
        assert_ok(bh_add_boundary_value(solver, bh_smooth_function(&ramp), NULL));
    assert_ok(bh_solve(solver, NULL));
    const double *solved = fetched(trial, get_solution);
    double *b = fetched(trial, bh_get_right_hand_side), *r = zeros(trial);
    for (int64_t i = 0; i < trial->nodes; i++) r[i] = b[i];
    const double *u = conjugate_gradients(trial, r, trial->kind->smoother ? 50 : 20);
    assert_near(trial, fetched(trial, get_solution), solved, 0);
    assert_near(trial, fetched(trial, bh_get_right_hand_side), b, 0);

    assert_ok(bh_set_solution(solver, block_of(trial, noise(trial)), NULL));
    assert_ok(bh_set_solution(solver, block_of(trial, u), NULL));
    assert_near(trial, fetched(trial, get_solution), solved, 1e-9);
}

static void plain_cg_finds_the_solution_and_hands_it_back(void **state) {
    for_every_kind(BH_PRECISION_MIXED, check_round_trip);
}

static void check_forces(Trial *trial) {
    const double *u = noise(trial), *forces = model_product(trial, bh_apply_operator, u);
    assert_ok(bh_add_nodal_forces(trial->solver, block_of(trial, forces), NULL));
    double missed = bh_get_total_force(trial->solver) - dot(trial, forces, trial->marks);
    assert_true(fabs(missed) < 1e-13 * sqrt(dot(trial, forces, forces)));
    assert_near(trial, fetched(trial, bh_get_right_hand_side), forces, 1e-15);
    if (trial->on_device) return; /* the emulator is slow, and the rest is an ordinary solve */
    assert_ok(bh_solve(trial->solver, NULL));
    double *found = fetched(trial, get_solution);
    for (int64_t i = 0; i < trial->nodes; i++) found[i] *= trial->marks[i];
    assert_near(trial, found, u, 1e-7);
}

static void nodal_forces_give_their_deflection(void **state) {
    for_every_kind(BH_PRECISION_MIXED, check_forces);
}

static void check_magnitudes(Trial *trial) {
    for (int m = 0; m < 4 && !trial->on_device; m++) {
        const double *x = noise(trial), *expected = product(trial, matrices[m], x);
        const int exponents[] = {-950, -200, 150, 950};
        for (int e = 0; e < 4; e++) {
            double *scaled = zeros(trial);
            for (int64_t i = 0; i < trial->nodes; i++) scaled[i] = ldexp(x[i], exponents[e]);
            scaled = product(trial, matrices[m], scaled);
            for (int64_t i = 0; i < trial->nodes; i++) scaled[i] = ldexp(scaled[i], -exponents[e]);
            assert_near(trial, scaled, expected, 1e-14);
        }
        const double *none = product(trial, matrices[m], zeros(trial));
        assert_true(dot(trial, none, none) == 0);
    }
}

static void any_magnitude_is_safe(void **state) {
    for_every_kind(BH_PRECISION_MIXED, check_magnitudes);
}

enum { NODES = 9 * 9 };

static double centre_of(bh_solver *solver) {
    double value = 0;
    assert_ok(bh_solve(solver, NULL) || bh_probe(solver, centre, &value, NULL));
    return value;
}

static void bad_arrays_are_refused_on_all_ranks_and_change_nothing(void **state) {
    bh_solver *solver = created(MPI_COMM_WORLD, small_plate());
    bool is_first = bh_get_block(solver).first[0] + bh_get_block(solver).first[1] == 0;
    assert_ok(bh_add_load(solver, ramp, NULL));
    double expected = centre_of(solver), x[NODES], y[NODES] = {0};
    for (int n = 0; n < NODES; n++) x[n] = is_first ? INFINITY : 1;
    for (int m = 0; m < 4; m++) {
        assert_refused(matrices[m](solver, x, y, NULL));
        assert_refused(matrices[m](solver, is_first ? NULL : y, y, NULL));
        assert_refused(matrices[m](solver, y, NULL, NULL));
        assert_refused(matrices[m](NULL, y, y, NULL));
    }
    assert_refused(bh_add_nodal_forces(solver, x, NULL));
    assert_refused(bh_set_solution(solver, x, NULL));
    for (int n = 0; n < NODES; n++) x[n] = 1e306;
    assert_refused(bh_apply_operator(solver, x, y, NULL));
    for (int n = 0; n < NODES; n++) assert_true(y[n] == 0);
    assert_true(centre_of(solver) == expected);
    bh_destroy(solver);
}

static void supports_are_refused_where_they_would_count(void **state) {
    bh_options options = small_plate();
    options.supports = &(bh_support){{0.3, 0.4}, INFINITY};
    options.support_count = 1;
    bh_solver *solver = created(MPI_COMM_WORLD, options);
    double x[NODES] = {0};
    bh_error error;
    assert_refused(bh_apply_operator(solver, x, x, &error));
    assert_non_null(strstr(error.message, "supports"));
    assert_refused(bh_apply_cycle(solver, x, x, NULL));
    assert_refused(bh_get_right_hand_side(solver, x, NULL));
    assert_refused(bh_set_solution(solver, x, NULL));
    assert_ok(bh_apply_mass(solver, x, x, NULL));
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(products_are_those_of_an_independent_assembly),
        cmocka_unit_test(the_cycle_is_symmetric),
        cmocka_unit_test(plain_cg_finds_the_solution_and_hands_it_back),
        cmocka_unit_test(nodal_forces_give_their_deflection),
        cmocka_unit_test(any_magnitude_is_safe),
        cmocka_unit_test(bad_arrays_are_refused_on_all_ranks_and_change_nothing),
        cmocka_unit_test(supports_are_refused_where_they_would_count)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
