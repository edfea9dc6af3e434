/* Boundary data on edges along which the rigidity jumps. The exact solution is a polynomial on each
 * side of the step, and so lies in the space. */
#include "varying_plate.h"

enum { DEGREE = 4 };
static const double step = 0.1, rigidity[2] = {3, 0.5}, nu = 0.3;

/* Below and above the step, by the power of y - step and then of x. */
static double coefficient[2][DEGREE + 1][DEGREE + 1];

static double second_in_x(const double *row, int i) {
    return i + 2 <= DEGREE ? (i + 2) * (i + 1) * row[i + 2] : 0;
}

/* u, its slope, the bending moment and Kirchhoff's shear are continuous across the step. */
static void choose_solution(void) {
    for (int j = 0; j <= DEGREE; j++)
        for (int i = 0; i <= DEGREE; i++)
            coefficient[0][j][i] = coefficient[1][j][i] = uniform(-1, 1) / (1 << i);
    double(*below)[DEGREE + 1] = coefficient[0], ratio = rigidity[0] / rigidity[1];
    for (int i = 0; i <= DEGREE; i++) {
        coefficient[1][2][i] =
            ratio * below[2][i] + (ratio - 1) * nu * second_in_x(below[0], i) / 2;
        coefficient[1][3][i] =
            ratio * below[3][i] + (ratio - 1) * (2 - nu) * second_in_x(below[1], i) / 6;
    }
}

static double derivative_of_power(double x, int power, int order) {
    return order == 0   ? pow(x, power)
           : power == 0 ? 0
                        : power * derivative_of_power(x, power - 1, order - 1);
}

static double u(const bh_point *point, int in_x, int in_y) {
    double y = point->x[1] - step, sum = 0;
    for (int j = 0; j <= DEGREE; j++)
        for (int i = 0; i <= DEGREE; i++)
            sum += coefficient[y > 0][j][i] * derivative_of_power(point->x[0], i, in_x) *
                   derivative_of_power(y, j, in_y);
    return sum;
}

/* By the outward normal and along the edge. */
static double on_edge(const bh_point *point, int across, int along) {
    double sign = pow(point->normal[0] + point->normal[1], across);
    return sign * (point->normal[0] != 0 ? u(point, across, along) : u(point, along, across));
}

static double rigidity_at(const bh_point *point, void *context) {
    return rigidity[point->x[1] > step];
}

static double datum_at(const bh_point *p, void *datum) {
    double d = rigidity_at(p, NULL);
    switch (*(const bh_datum *)datum) {
    case BH_DATUM_LOAD:
        return d * (u(p, 4, 0) + 2 * u(p, 2, 2) + u(p, 0, 4));
    case BH_DATUM_VALUE:
        return u(p, 0, 0);
    case BH_DATUM_SLOPE:
        return on_edge(p, 1, 0);
    case BH_DATUM_CURVATURE:
        return on_edge(p, 2, 0);
    case BH_DATUM_EDGE_FORCE:
        return -d * (on_edge(p, 3, 0) + (2 - nu) * on_edge(p, 1, 2));
    default:
        return -d * (on_edge(p, 2, 0) + nu * on_edge(p, 0, 2));
    }
}

/* Supported edges take either a curvature or a moment. */
static bh_solver *solved(const bh_boundary edges[4], bh_datum left_out) {
    bh_options options = uneven_plate(DEGREE, 1, BH_CLAMPED);
    for (int face = 0; face < 4; face++) options.boundary[face / 2][face % 2] = edges[face];
    options.rigidity_map = &(bh_map){sizeof(bh_map), {rigidity_at}, NULL};
    options.poisson_ratio = nu;
    options.tol = 1e-12;
    bh_solver *solver = created(&options);
    for (bh_datum datum = BH_DATUM_LOAD; datum <= BH_DATUM_EDGE_MOMENT; datum++) {
        bh_function function = {datum_at, .context = &datum};
        if (datum == left_out) continue;
        assert_ok(bh_add_function(solver, datum, bh_smooth_function(&function), NULL, NULL));
    }
    if (edges[1] == BH_FREE) { /* where the twisting moment jumps along it */
        bh_point at = {.x = {2, step}};
        double force = (1 - nu) * (rigidity[0] - rigidity[1]) * 2 * u(&at, 1, 1);
        assert_ok(bh_add_point_load(solver, at.x, force, NULL));
    }
    assert_ok(bh_solve(solver, NULL));
    return solver;
}

static void assert_exact(bh_solver *solver) {
    for (int n = 0; n < 20; n++) {
        bh_point at = {.x = {uniform(0, 2), uniform(0, 1)}};
        double value = NAN;
        assert_ok(bh_probe(solver, at.x, &value, NULL));
        assert_close(value, u(&at, 0, 0), 1e-9);
    }
    bh_destroy(solver);
}

static void slopes_and_curvatures(void **state) {
    choose_solution();
    assert_exact(solved((bh_boundary[]){BH_CLAMPED, BH_SUPPORTED, BH_SUPPORTED, BH_CLAMPED},
                        BH_DATUM_EDGE_MOMENT));
}

static void moments_on_settled_supports(void **state) {
    choose_solution();
    assert_exact(solved((bh_boundary[]){BH_SUPPORTED, BH_SUPPORTED, BH_CLAMPED, BH_SUPPORTED},
                        BH_DATUM_CURVATURE));
}

static void forces_and_moments_on_free_edges(void **state) {
    choose_solution();
    assert_exact(solved((bh_boundary[]){BH_SUPPORTED, BH_FREE, BH_SUPPORTED, BH_CLAMPED},
                        BH_DATUM_CURVATURE));
    assert_exact(
        solved((bh_boundary[]){BH_SUPPORTED, BH_CLAMPED, BH_FREE, BH_FREE}, BH_DATUM_CURVATURE));
}

static double tilt_at(const bh_point *point, void *context) {
    return point->x[0] + 2 * point->x[1];
}

static double slope_of_tilt_at(const bh_point *point, void *context) {
    return point->normal[0] + 2 * point->normal[1];
}

static double taper_at(const bh_point *point, void *context) {
    return exp(point->x[0] - point->x[1]);
}

static void a_rigid_tilt_has_no_reactions(void **state) {
    bh_options options = uneven_plate(2, 1, BH_CLAMPED);
    options.boundary[0][1] = options.boundary[1][1] = BH_SUPPORTED;
    options.rigidity_map = &(bh_map){sizeof(bh_map), {taper_at}, NULL};
    options.tol = 1e-12;
    bh_solver *solver = created(&options);
    assert_ok(bh_add_boundary_value(solver, (bh_function){tilt_at}, NULL));
    assert_ok(bh_add_slope(solver, (bh_function){slope_of_tilt_at}, NULL));
    assert_ok(bh_solve(solver, NULL));
    bh_reactions reactions;
    assert_ok(bh_get_reactions(solver, &reactions, NULL));
    for (int face = 0; face < 4; face++) assert_close(reactions.face[face / 2][face % 2], 0, 1e-7);
    bh_destroy(solver);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(slopes_and_curvatures),
                                       cmocka_unit_test(moments_on_settled_supports),
                                       cmocka_unit_test(forces_and_moments_on_free_edges),
                                       cmocka_unit_test(a_rigid_tilt_has_no_reactions)};
    return cmocka_run_group_tests(tests, start_mpi, end_mpi);
}
