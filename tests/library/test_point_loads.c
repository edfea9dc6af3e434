/* Many point loads at once, and the sums over them that the mesh error takes. */
#include <stdlib.h>

#include "api/results/load_tree.h"
#include "common.h"

enum { LOADS = 5000 };

static bh_point_load loads[LOADS];

static int scatter_loads(void **state) {
    srand48(1);
    for (int n = 0; n < LOADS; n++) {
        for (int a = 0; a < 2; a++) loads[n].point[a] = drand48();
        loads[n].force = drand48() - 0.2;
    }
    return 0;
}

static bh_reading solved_and_read(bh_solver *solver) {
    bh_reading reading = {BH_MOMENT_XX, .point = {0.49, 0.52}};
    assert_ok(bh_solve(solver, NULL) || bh_probe_readings(solver, 1, &reading, NULL) ||
              bh_estimate_mesh_errors(solver, 1, &reading, NULL));
    bh_destroy(solver);
    return reading;
}

static void all_at_once_on_all_ranks_is_one_by_one_on_one(void **state) {
    bh_options options = small_plate();
    options.gather_below = 1;
    bh_solver *together = created(MPI_COMM_WORLD, options),
              *alone = created(MPI_COMM_SELF, options);
    bh_error error;
    assert_refused(
        bh_add_point_loads(together, 2, (bh_point_load[]){loads[0], {{2, 0}, 1}}, &error));
    assert_non_null(strstr(error.message, "loads[1]"));
    assert_ok(bh_add_point_loads(together, LOADS, loads, NULL));
    for (int n = 0; n < LOADS; n++)
        assert_ok(bh_add_point_load(alone, loads[n].point, loads[n].force, NULL));
    assert_true(bh_get_total_force(together) == bh_get_total_force(alone));
    bh_reading first = solved_and_read(together), second = solved_and_read(alone);
    assert_true(fabs(first.value / second.value - 1) < 1e-7);
    assert_true(fabs(first.mesh_error / second.mesh_error - 1) < 1e-7);
}

static int evaluations;

static double logarithm(double r, const Influence *influence) {
    evaluations++;
    return log(influence->reach / r);
}

static void the_tree_is_near_the_plain_sum_with_far_fewer_terms(void **state) {
    static SmallLoad small[LOADS];
    for (int n = 0; n < LOADS; n++)
        small[n].own = (Lump){{loads[n].point[0], loads[n].point[1]}, 0, fabs(loads[n].force)};
    bh_grow_load_tree(small, LOADS);
    for (int p = 0; p < 100; p++) {
        double point[2] = {drand48(), drand48()}, reach = 0.5 + drand48(), plain = 0;
        for (int n = 0; n < LOADS; n++) {
            double r = hypot(point[0] - loads[n].point[0], point[1] - loads[n].point[1]);
            plain += fabs(loads[n].force) * fmax(0, log(reach / r));
        }
        evaluations = 0;
        const Influence influence = {{point[0], point[1]}, reach, logarithm, NULL};
        double sum = bh_sum_influence(small, LOADS, &influence);
        assert_true(fabs(sum / plain - 1) < 0.03);
        assert_in_range(evaluations, 1, LOADS / 10);
    }
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_at_once_on_all_ranks_is_one_by_one_on_one),
        cmocka_unit_test(the_tree_is_near_the_plain_sum_with_far_fewer_terms)};
    int failed = cmocka_run_group_tests(tests, scatter_loads, NULL);
    MPI_Finalize();
    return failed;
}
