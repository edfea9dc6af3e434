/* Mesh lines, and refining them to an accuracy. */
#include "common.h"

static int odd; /* 1 on the last rank */

static bh_lines *quarters(void) {
    bh_lines *lines = NULL;
    assert_ok(bh_lines_even(0, 4, 4, &lines, NULL));
    return lines;
}

static void assert_lines(bh_lines *lines, int64_t cells, const double *expected) {
    assert_int_equal(bh_lines_cells(lines), cells);
    assert_memory_equal(bh_lines_breaks(lines), expected, (cells + 1) * sizeof *expected);
    bh_lines_destroy(lines);
}

static void near_lines_move_and_others_stay(void **state) {
    bh_lines *lines = quarters();
    assert_ok(bh_lines_pass_through(lines, (double[]){3.1, 1.5, 0.9, 3, 4, 1.5}, 6, NULL));
    assert_lines(lines, 6, (double[]){0, 0.9, 1.5, 2, 3, 3.1, 4});
    assert_ok(bh_lines_given((double[]){0, 1, 2}, 2, &lines, NULL));
    assert_ok(bh_lines_pass_through(lines, (double[]){0.9, 1 + 1e-13}, 2, NULL));
    assert_lines(lines, 3, (double[]){0, 0.9, 1, 2});
}

static void cells_halve_towards_points_and_edges(void **state) {
    bh_lines *lines = quarters();
    assert_ok(bh_lines_refine_at(lines, 2, 2, NULL));
    assert_ok(bh_lines_refine_edges(lines, 1, NULL));
    assert_lines(lines, 10, (double[]){0, 0.5, 1, 1.5, 1.75, 2, 2.25, 2.5, 3, 3.5, 4});
    assert_ok(bh_lines_even(0, 1, 1, &lines, NULL));
    assert_ok(bh_lines_refine_edges(lines, 2, NULL));
    assert_lines(lines, 4, (double[]){0, 0.25, 0.5, 0.75, 1});
}

static void unsound_lines_are_refused(void **state) {
    bh_lines *lines = NULL;
    assert_refused(bh_lines_even(0, 1, 0, &lines, NULL));
    assert_refused(bh_lines_even(0, -1, 2, &lines, NULL));
    assert_refused(bh_lines_given((double[]){0, 1, 1}, 2, &lines, NULL));
    assert_refused(bh_lines_given((double[]){0, NAN}, 1, &lines, NULL));
    assert_null(lines);
    assert_refused(bh_lines_refine_edges(NULL, 1, NULL));
    lines = quarters();
    assert_refused(bh_lines_refine_at(lines, 5, 1, NULL));
    assert_refused(bh_lines_refine_at(lines, NAN, 1, NULL));
    assert_refused(bh_lines_refine_at(lines, 1, 25, NULL));
    assert_lines(lines, 4, (double[]){0, 1, 2, 3, 4});
}

/* The context is the most DoFs for which there is room. */
static bh_status add_force(bh_solver *solver, void *context, bh_error *error) {
    if (context && bh_get_info(solver)->dofs > *(const int64_t *)context) {
        *error = (bh_error){"no room"};
        return BH_OUT_OF_MEMORY;
    }
    return bh_add_point_load(solver, centre, 1, error);
}

static bh_status pursue(bh_goal *goal, bh_solver **solver, bh_error *error) {
    bh_options options = small_plate();
    options.degree = 5;
    for (int face = 0; face < 4; face++) options.boundary[face / 2][face % 2] = BH_SUPPORTED;
    return bh_solve_to_accuracy(MPI_COMM_WORLD, &options, goal, solver, error);
}

static void destroy(bh_goal *goal, bh_solver *solver) {
    bh_destroy(solver);
    for (int a = 0; a < 2; a++) bh_lines_destroy(goal->lines[a]);
}

/* Levy's series for the middle of a supported square, under a force there. */
static double deflection_under_force(void) {
    const double pi = acos(-1);
    double sum = 0;
    for (int m = 1; m < 20000; m += 2)
        sum += (tanh(m * pi / 2) - m * pi / 2 / pow(cosh(fmin(m * pi / 2, 300)), 2)) / pow(m, 3);
    return sum / (2 * pow(pi, 3));
}

static void readings_reach_the_accuracy(void **state) {
    bh_reading reading = {BH_DEFLECTION, .point = {0.5, 0.5}};
    bh_goal goal = {sizeof goal, 1e-4, 1, &reading, .add_data = add_force};
    bh_solver *solver = NULL;
    assert_ok(pursue(&goal, &solver, NULL));
    assert_true(fabs(reading.value - deflection_under_force()) < reading.mesh_error);
    assert_true(goal.solves > 1 && goal.reached <= 1e-4);
    assert_int_equal(bh_lines_cells(goal.lines[0]), bh_get_level(solver, 0)->cells[0]);
    destroy(&goal, solver);
}

static void a_mesh_that_fails_leaves_the_one_before(void **state) {
    int64_t room = 2000;
    bh_goal goal = {sizeof goal, 1e-8, .add_data = add_force, .context = &room};
    bh_solver *solver = NULL;
    bh_error error;
    assert_int_equal(pursue(&goal, &solver, &error), BH_NOT_CONVERGED);
    assert_non_null(strstr(error.message, "no room"));
    double value;
    assert_ok(bh_probe(solver, centre, &value, NULL));
    assert_true(fabs(value / deflection_under_force() - 1) < goal.reached);
    destroy(&goal, solver);
    room = 0;
    assert_int_equal(pursue(&goal, &solver, NULL), BH_OUT_OF_MEMORY);
    assert_true(!solver && !goal.lines[0] && !goal.lines[1]);
}

static void unsound_goals_are_refused(void **state) {
    bh_reading shear = {.quantity = BH_SHEAR_X}, outside = {BH_DEFLECTION, .point = {2, 0}};
    bh_goal goals[] = {{sizeof(bh_goal), .accuracy = 1e-3},
                       {0, 1e-3, .add_data = add_force},
                       {sizeof(bh_goal), NAN, .add_data = add_force},
                       {sizeof(bh_goal), 1e-3 + odd * 1e-3, .add_data = add_force},
                       {sizeof(bh_goal), 1e-3, 1, &shear, .add_data = add_force},
                       {sizeof(bh_goal), 1e-3, 1, &outside, .add_data = add_force}};
    bh_solver *solver = NULL;
    for (size_t n = 0; n < sizeof goals / sizeof *goals; n++)
        assert_refused(pursue(goals + n, &solver, NULL));
    assert_refused(pursue(NULL, &solver, NULL));
    assert_refused(pursue(goals + 3, NULL, NULL));
    assert_null(solver);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    int rank, ranks;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    odd = rank == ranks - 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(near_lines_move_and_others_stay),
        cmocka_unit_test(cells_halve_towards_points_and_edges),
        cmocka_unit_test(unsound_lines_are_refused),
        cmocka_unit_test(readings_reach_the_accuracy),
        cmocka_unit_test(a_mesh_that_fails_leaves_the_one_before),
        cmocka_unit_test(unsound_goals_are_refused),
    };
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
