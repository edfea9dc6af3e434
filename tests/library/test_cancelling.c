/* One rank's wish stops all, at whichever poll it comes, and spoils no later solve. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "biharm.h"

static int polls, last_poll; /* from which on it cancels; 0 for never */

static int count_polls(void *context) {
    return ++polls >= last_poll && last_poll > 0;
}

static void cancel_at(int poll) {
    polls = 0;
    last_poll = poll;
}

static bh_options small_plate(void) {
    int rank;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    bh_options options;
    bh_options_default(&options);
    options.cells[0] = options.cells[1] = 4;
    options.degree = 3;
    options.threads = 1;
    options.cancel = rank == 1 ? count_polls : NULL;
    return options;
}

static bh_status add_load(bh_solver *solver, void *context, bh_error *error) {
    return bh_add_separable_load(solver, 1, NULL, NULL, error);
}

static double solve_for_centre(bh_solver *solver) {
    double centre = 0;
    cancel_at(0);
    assert_false(bh_solve(solver, NULL) ||
                 bh_probe(solver, (double[]){0.5, 0.5, 0}, &centre, NULL));
    return centre;
}

static int polls_on_rank_1(void) {
    int count = polls;
    MPI_Bcast(&count, 1, MPI_INT, 1, MPI_COMM_WORLD);
    assert_true(count > 0);
    return count;
}

static void a_solver_survives(void **state) {
    for (int variant = 0; variant < 6; variant++) {
        bh_options options = small_plate();
        options.method = (bh_method)(variant / 2);
        options.supports = &(bh_support){{0.3, 0.4}, 100};
        options.support_count = variant % 2;
        bh_solver *solver;
        cancel_at(0);
        assert_false(bh_create(MPI_COMM_WORLD, &options, &solver, NULL) ||
                     add_load(solver, NULL, NULL));
        const double centre = solve_for_centre(solver);
        for (int poll = polls_on_rank_1(); poll > 0; poll /= 2) {
            cancel_at(poll);
            assert_int_equal(bh_solve(solver, NULL), BH_CANCELLED);
            assert_false(bh_get_result(solver)->converged);
            assert_true(solve_for_centre(solver) == centre);
        }
        bh_destroy(solver);
    }
}

static bh_status set_up_on_a_column_under_compression(void) {
    bh_options options = small_plate();
    options.tension = -1;
    options.supports = &(bh_support){{0.3, 0.4}, 100};
    options.support_count = 1;
    bh_solver *solver;
    const bh_status status = bh_create(MPI_COMM_WORLD, &options, &solver, NULL);
    assert_true((solver != NULL) == (status == BH_OK));
    bh_destroy(solver);
    return status;
}

static bh_status find_modes(void) {
    const bh_options options = small_plate();
    bh_modes *modes;
    const bh_status status = bh_find_vibrations(MPI_COMM_WORLD, &options, 1, 1, &modes, NULL);
    assert_true((modes != NULL) == (status == BH_OK));
    bh_destroy_modes(modes);
    return status;
}

static bh_status refine(void) {
    const bh_options options = small_plate();
    bh_goal goal = {.struct_size = sizeof goal, .accuracy = 1e-3, .add_data = add_load};
    bh_solver *solver;
    const bh_status status = bh_solve_to_accuracy(MPI_COMM_WORLD, &options, &goal, &solver, NULL);
    assert_true(status == BH_OK ? goal.solves > 1 : !solver);
    bh_destroy(solver);
    for (int axis = 0; axis < 2; axis++) bh_lines_destroy(goal.lines[axis]);
    return status;
}

static void longer_calls_leave_nothing(void **state) {
    bh_status (*const calls[])(void) = {set_up_on_a_column_under_compression, find_modes, refine};
    for (int n = 0; n < 3; n++) {
        cancel_at(0);
        assert_int_equal(calls[n](), BH_OK);
        const int all = polls_on_rank_1();
        for (int poll = all; poll > 0; poll -= 1 + all / 4) {
            cancel_at(poll);
            assert_int_equal(calls[n](), BH_CANCELLED);
        }
    }
}

int main(int argc, char **argv) {
    int provided;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_solver_survives),
                                       cmocka_unit_test(longer_calls_leave_nothing)};
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
