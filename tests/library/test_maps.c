/* Maps, breaks and openings, as a program passes them. */
#include "common.h"

static int odd; /* 1 on the last rank */

static const bh_map ramp_map = {sizeof ramp_map, .function.at_point = ramp_at};

static void assert_refused_with(bh_options options, const char *words) {
    bh_solver *solver = NULL;
    bh_error error;
    assert_refused(bh_create(MPI_COMM_WORLD, &options, &solver, &error));
    if (!strstr(error.message, words)) fail_msg("%s", error.message);
}

static void assert_rigidities(bh_options options, const double *expected) {
    bh_solver *solver = created(MPI_COMM_SELF, options);
    double found[4];
    assert_ok(bh_get_coefficients(solver, &(bh_block){.count = {4, 1, 1}}, found, NULL, NULL));
    for (int n = 0; n < 4; n++) assert_true(fabs(found[n] / expected[n] - 1) < 1e-14);
    bh_destroy(solver);
}

static void cells_take_the_mean_of_a_cube(void **state) {
    const double lines[] = {0, 0.1, 0.5, 0.6, 1}, nodes[] = {1, 2, 1, 2};
    double expected[4];
    for (int n = 0; n < 4; n++)
        expected[n] =
            5 * (pow(1 + lines[n + 1], 4) - pow(1 + lines[n], 4)) / (4 * (lines[n + 1] - lines[n]));
    const bh_raster raster = {sizeof raster, {2, 2}, {0, 0}, {1, 1}, BH_NODES, .values = nodes};
    const bh_function safe = bh_thread_safe_function(&ramp);
    const bh_map maps[] = {{sizeof(bh_map), ramp, .power = 3},
                           {sizeof(bh_map), bh_smooth_function(&safe), .power = 3},
                           {sizeof(bh_map), .raster = &raster, .power = 3}};
    bh_options options = small_plate();
    options.breaks[0] = lines;
    options.rigidity = 5;
    for (options.rigidity_map = maps; options.rigidity_map < maps + 3; options.rigidity_map++)
        assert_rigidities(options, expected);
}

static double deflection(bool overwrites) {
    double lines[] = {0, 0.25, 0.5, 0.7, 1}, value = 0;
    bh_opening opening = {{0.7, 0.25}, {1, 0.5}};
    bh_map map = ramp_map;
    bh_options options = small_plate();
    options.breaks[0] = lines;
    options.rigidity_map = &map;
    options.openings = &opening;
    options.opening_count = 1;
    bh_solver *solver = created(MPI_COMM_WORLD, options);
    if (overwrites) {
        memset(lines, 0xff, sizeof lines);
        memset(&opening, 0xff, sizeof opening);
        memset(&map, 0xff, sizeof map);
    }
    assert_ok(bh_add_shaped_load(solver, &disc, NULL) || bh_solve(solver, NULL) ||
              bh_probe(solver, centre, &value, NULL));
    bh_destroy(solver);
    return value;
}

static void the_options_need_not_outlive_the_set_up(void **state) {
    assert_true(deflection(true) == deflection(false));
}

static void unsound_plates_are_refused(void **state) {
    bh_options options = small_plate();
    options.breaks[1] = (double[]){0, 0.5, 0.5, 0.7, 1};
    assert_refused_with(options, "rising");
    options = small_plate();
    options.openings = &(bh_opening){{0.25, 0.25}, {0.5, 0.6}};
    options.opening_count = 1;
    assert_refused_with(options, "between two mesh lines");
    options = small_plate();
    options.foundation_map = &(bh_map){sizeof(bh_map), ramp, &pixel, 1};
    assert_refused_with(options, "both a function and a raster");
    options.foundation_map = &ramp_map;
    options.cells[0] = 1;
    assert_refused_with(options, "at least 2 cells");
    options.dim = 3;
    assert_refused_with(options, "2D");
}

static void plates_that_differ_between_ranks_are_refused(void **state) {
    bh_options options = small_plate();
    options.breaks[0] = (double[]){0, 0.25, 0.5, odd ? 0.7 : 0.8, 1};
    assert_refused_with(options, "different breaks");
    options = small_plate();
    options.openings = &(bh_opening){{0.25, 0.25}, {0.5, odd ? 0.5 : 0.75}};
    options.opening_count = 1;
    assert_refused_with(options, "different openings");
    options = small_plate();
    options.rigidity_map = odd ? &ramp_map : NULL;
    assert_refused_with(options, "different maps of the rigidity");
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    odd = rank == ranks - 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(cells_take_the_mean_of_a_cube),
        cmocka_unit_test(the_options_need_not_outlive_the_set_up),
        cmocka_unit_test(unsound_plates_are_refused),
        cmocka_unit_test(plates_that_differ_between_ranks_are_refused),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
