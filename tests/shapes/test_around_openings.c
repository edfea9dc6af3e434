/* The force and the moments of each kind of load, on uneven lines and around openings. */
#include "varying_plate.h"

/* A hole, a missing corner, and a notch in the edge xmin. */
enum { OPENINGS = 3 };
static const bh_opening box = {{0, 0}, {2, 1}}, openings[OPENINGS] = {{{0.5, 0.25}, {1.2, 0.6}},
                                                                      {{1.25, 0.8}, {2, 1}},
                                                                      {{0, 0.1}, {0.1, 0.25}}};

static bool is_in_opening(double x, double y) {
    for (const bh_opening *o = openings; o < openings + OPENINGS; o++)
        if ((x > o->from[0] || o->from[0] == 0) && (x < o->to[0] || o->to[0] == 2) &&
            y > o->from[1] && (y < o->to[1] || o->to[1] == 1))
            return true;
    return false;
}

static double power_integral(double from, double to, int power) {
    return to > from ? (pow(to, power + 1) - pow(from, power + 1)) / (power + 1) : 0;
}

static double over_overlap(bh_opening one, bh_opening other, int a, int b) {
    return power_integral(fmax(one.from[0], other.from[0]), fmin(one.to[0], other.to[0]), a) *
           power_integral(fmax(one.from[1], other.from[1]), fmin(one.to[1], other.to[1]), b);
}

/* The integral of x^a y^b over the plate within a rectangle. */
static double over_plate(bh_opening within, int a, int b) {
    double integral = over_overlap(within, box, a, b);
    for (int n = 0; n < OPENINGS; n++) integral -= over_overlap(within, openings[n], a, b);
    return integral;
}

static bh_options open_plate(int degree, bh_boundary edges) {
    bh_options options = uneven_plate(degree, 3, edges);
    options.foundation = 1;
    options.start = BH_START_COARSE;
    options.openings = openings;
    options.opening_count = OPENINGS;
    return options;
}

/* Of the nodal forces, of which none may be in an opening. */
static double moment(bh_solver *solver, int level, int a, int b) {
    const Mesh *mesh = &solver->system[level].matrix.mesh;
    double *load = gather_load(solver, level), *force = load, sum = 0;
    for (int64_t j = 0; j < mesh_nodes(mesh).hi[1]; j++) {
        for (int64_t i = 0; i < mesh_nodes(mesh).hi[0]; i++, force++) {
            double x = bh_node_coordinate(&solver->basis, mesh, 0, i),
                   y = bh_node_coordinate(&solver->basis, mesh, 1, j);
            bool on_seam = i == 0 && mesh_is_periodic(mesh, 0);
            if (level == 0 && !on_seam && is_in_opening(x, y)) assert_true(*force == 0);
            sum += *force * pow(x, a) * pow(y, b);
        }
    }
    free(load);
    return sum;
}

static void assert_force(bh_solver *solver, double expected, double tolerance) {
    double held = 0;
    for (int face = 0; face < FACES; face++) held += (double)solver->held_loads[face];
    bh_team_sum(&solver->team, &held, 1);
    assert_close(bh_get_total_force(solver), expected, tolerance);
    assert_close(moment(solver, 0, 0, 0) + held, expected, tolerance);
}

/* The load is x^a y^b within a rectangle. It is cleared afterwards. */
static void assert_monomial(bh_solver *solver, bh_opening within, int a, int b, double tolerance) {
    assert_force(solver, over_plate(within, a, b), tolerance);
    for (int l = 0; l < solver->systems && mesh_is_open(&solver->mesh, 0, 0); l++)
        assert_close(moment(solver, l, 2, 1), over_plate(within, a + 2, b + 1), tolerance);
    assert_ok(bh_clear_data(solver, NULL));
}

static double product_at(const bh_point *point, void *context) {
    return is_in_opening(point->x[0], point->x[1]) ? NAN : point->x[0] * point->x[1];
}

static double coordinate_at(const bh_point *point, void *axis) {
    return point->x[*(const int *)axis];
}

static const bh_opening patch = {{0.05, 0.17}, {1.61, 0.93}};

/* With a pole in the hole. */
static double step_at(const bh_point *point, void *context) {
    double x = point->x[0], y = point->x[1];
    if (is_in_opening(x, y)) return x > 0.4 && y < 0.7 ? pow(hypot(x - 0.8, y - 0.4), -8) : NAN;
    return x > patch.from[0] && x < patch.to[0] && y > patch.from[1] && y < patch.to[1];
}

static void add_grids(bh_solver *solver) {
    double values[21][41];
    bh_raster raster = {sizeof raster, {41, 21}, {0, 0}, {0.05, 0.05}, BH_NODES, *values};
    for (int j = 0; j < 21; j++)
        for (int i = 0; i < 41; i++)
            values[j][i] = product_at(&(bh_point){.x = {i / 20.0, j / 20.0}}, NULL);
    assert_ok(bh_add_grid_load(solver, &raster, NULL));
    assert_monomial(solver, box, 1, 1, 1e-13);

    raster.registration = BH_PIXELS;
    raster.first[0] = raster.first[1] = 0.025;
    for (int j = 0; j < 21; j++)
        for (int i = 0; i < 41; i++)
            values[j][i] = is_in_opening((i + 0.5) / 20, (j + 0.5) / 20) ? NAN : 1;
    assert_ok(bh_add_grid_load(solver, &raster, NULL));
    assert_monomial(solver, box, 0, 0, 1e-13);
}

static void distributed_loads_act_on_the_plate_alone(void **state) {
    for (int held = 0; held < 2; held++) {
        bh_options options = open_plate(2 + held, held ? BH_CLAMPED : BH_FREE);
        bh_solver *solver = created(&options);
        bh_function product = {.at_point = product_at},
                    factors[2] = {{coordinate_at, .context = &(int){0}},
                                  {coordinate_at, .context = &(int){1}}};
        assert_ok(bh_add_load(solver, bh_smooth_function(&product), NULL));
        assert_monomial(solver, box, 1, 1, 1e-13);
        assert_ok(bh_add_separable_load(solver, 1, factors, NULL, NULL));
        assert_monomial(solver, box, 1, 1, 1e-13);
        double *values = at_own_nodes(solver, product_at, NULL);
        assert_ok(bh_add_nodal_load(solver, values, NULL));
        assert_monomial(solver, box, 1, 1, 1e-13);
        free(values);
        add_grids(solver);
        bh_shape shape = {BH_SHAPE_PATCH, {0.05, 0.17}, {1.61, 0.93}, .intensity = 1};
        assert_ok(bh_add_shaped_load(solver, &shape, NULL));
        assert_monomial(solver, patch, 0, 0, 1e-13);
        bh_destroy(solver);
    }
}

static void a_jump_is_found_whatever_is_in_the_openings(void **state) {
    bh_options options = open_plate(2, BH_FREE);
    bh_solver *solver = created(&options);
    double doubt = NAN;
    assert_ok(bh_add_function(solver, BH_DATUM_LOAD, (bh_function){step_at}, &doubt, NULL));
    assert_true(doubt == 0);
    assert_monomial(solver, patch, 0, 0, 1e-6);
    bh_destroy(solver);
}

static void edge_forces_skip_notches(void **state) {
    bh_options options = open_plate(3, BH_FREE);
    bh_solver *solver = created(&options);
    assert_ok(bh_add_edge_force(solver, (bh_function){product_at}, NULL));
    assert_force(solver, 2 * power_integral(0, 0.8, 1) + power_integral(0, 1.25, 1), 1e-13);
    assert_close(moment(solver, 0, 1, 0),
                 4 * power_integral(0, 0.8, 1) + power_integral(0, 1.25, 2), 1e-13);
    bh_destroy(solver);
}

/* Each has the intensity 1. A share of 0 stands for a refusal. */
static void assert_shape(bh_solver *solver, const bh_options *options, bh_shape shape, double force,
                         double share, double mean_x) {
    shape.intensity = 1;
    bh_error errors[2];
    double found = 0;
    assert_ok(bh_clear_data(solver, NULL));
    assert_int_equal(bh_check_shape(options, &shape, &found, errors), share ? BH_OK : BH_BAD_INPUT);
    assert_int_equal(bh_add_shaped_load(solver, &shape, errors + 1), share ? BH_OK : BH_BAD_INPUT);
    for (int n = 0; n < 2 && share == 0; n++)
        assert_non_null(strstr(errors[n].message, "is in an opening"));
    assert_close(found, share, share == 1 ? 0 : 1e-14);
    assert_force(solver, force, 1e-14);
    if (!isnan(mean_x)) assert_close(moment(solver, 0, 1, 0), force * mean_x, 1e-14);
}

static bh_shape line(double x0, double y0, double x1, double y1) {
    return (bh_shape){BH_SHAPE_LINE, {x0, y0}, {x1, y1}};
}

static void shapes_lose_what_is_in_openings(void **state) {
    bh_options options = open_plate(3, BH_FREE);
    bh_solver *solver = created(&options);
    bh_shape disc = {BH_SHAPE_DISC, .centre = {1.2, 0.25}, .radius = 0.2};
    assert_shape(solver, &options, disc, 0.03 * M_PI, 0.75, 1.2 + 0.8 / (9 * M_PI));
    disc.centre[0] = 1.4;
    assert_shape(solver, &options, disc, 0.04 * M_PI, 1, 1.4);
    assert_shape(solver, &options, (bh_shape){BH_SHAPE_DISC, .centre = {0.8, 0.4}, .radius = 0.15},
                 0, 0, 0);
    assert_shape(solver, &options, (bh_shape){BH_SHAPE_PATCH, {0.5, 0.25}, {1.2, 0.6}}, 0, 0, 0);
    assert_shape(solver, &options, (bh_shape){BH_SHAPE_PATCH, {0.2, 0.3}, {0.5, 0.5}}, 0.06, 1,
                 0.35);
    assert_shape(solver, &options, line(0.6, 0.05, 1.2, 0.85), 0.5625, 0.5625,
                 (0.25 * 0.675 + 0.3125 * 1.10625) / 0.5625);
    assert_shape(solver, &options, line(0.5, 0.25, 1.2, 0.25), 0.7, 1, 0.85);
    assert_shape(solver, &options, line(0.5, 0.6, 1.2, 0.6), 0.7, 1, 0.85);
    assert_shape(solver, &options, line(0.5 + 1e-10, 0.3, 0.5 + 1e-10, 0.5), 0.2, 1, 0.5);
    assert_shape(solver, &options, line(2, 0, 2, 1), 0.8, 0.8, 2);
    assert_shape(solver, &options, line(0, 0.1, 0, 0.25), 0, 0, 0);
    assert_shape(solver, &options, line(0.5, 0.25, 1.2, 0.6), 0, 0, 0);
    bh_destroy(solver);
}

static void a_point_load_needs_the_plate(void **state) {
    bh_options options = open_plate(3, BH_FREE);
    bh_solver *solver = created(&options);
    bh_error error;
    assert_int_equal(bh_add_point_load(solver, (double[3]){1.95, 0.9}, 1, &error), BH_BAD_INPUT);
    assert_non_null(strstr(error.message, "(1.95, 0.9) is in an opening"));
    const bh_point_load loads[] = {{{0.5, 0.25}, 1}, {{0.9, 0.25 + 1e-10}, 2}, {{2, 0.8}, 4}};
    assert_ok(bh_add_point_loads(solver, 3, loads, NULL));
    assert_force(solver, 7, 1e-13);
    assert_close(moment(solver, 0, 2, 1), 0.0625 + 0.405 + 12.8, 1e-13);
    bh_destroy(solver);
}

static void a_periodic_end_is_the_edge_of_a_notch(void **state) {
    bh_options options = open_plate(2, BH_FREE);
    options.boundary[0][0] = options.boundary[0][1] = BH_PERIODIC;
    bh_solver *solver = created(&options);
    assert_shape(solver, &options, line(0, 0, 0, 1), 1, 1, NAN);
    assert_shape(solver, &options, line(2, 0.85, 2, 0.95), 0.1, 1, NAN);
    assert_ok(bh_add_point_load(solver, (double[3]){0, 0.2}, 1, NULL));
    assert_ok(bh_add_point_load(solver, (double[3]){2, 0.9}, 1, NULL));
    assert_force(solver, 2.1, 1e-13);
    bh_destroy(solver);
}

static void values_and_a_start_stay_out_of_openings(void **state) {
    bh_options options = open_plate(3, BH_CLAMPED);
    bh_solver *solver = created(&options);
    double *values = at_own_nodes(solver, product_at, NULL), *expected = values;
    assert_ok(bh_add_boundary_value(solver, (bh_function){product_at}, NULL));
    assert_ok(bh_add_slope(solver, (bh_function){product_at}, NULL));
    assert_ok(bh_set_initial(solver, values, NULL));
    (void)moment(solver, 0, 0, 0);
    const Vector *x = &solver->system->x;
    Box nodes = solver->system->b.nodes;
    for (int64_t j = nodes.lo[1]; j < nodes.hi[1]; j++)
        for (int64_t i = nodes.lo[0]; i < nodes.hi[0]; i++, expected++)
            assert_close(((const double *)x->data)[vector_index(x, i, j, 0)],
                         isnan(*expected) ? 0 : *expected, isnan(*expected) ? 0 : 1e-12);
    free(values);
    bh_destroy(solver);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(distributed_loads_act_on_the_plate_alone),
        cmocka_unit_test(a_jump_is_found_whatever_is_in_the_openings),
        cmocka_unit_test(edge_forces_skip_notches),
        cmocka_unit_test(shapes_lose_what_is_in_openings),
        cmocka_unit_test(a_point_load_needs_the_plate),
        cmocka_unit_test(a_periodic_end_is_the_edge_of_a_notch),
        cmocka_unit_test(values_and_a_start_stay_out_of_openings)};
    return cmocka_run_group_tests(tests, start_mpi, end_mpi);
}
