/* The last rank passes something else than the others. */
#include "common.h"

static int odd; /* 1 on that rank */

#define UNLESS_ODD(pointer) (odd ? NULL : (pointer))

static void assert_named(const bh_options *options, const char *field) {
    bh_solver *solver = NULL;
    bh_error error;
    assert_refused(bh_create(MPI_COMM_WORLD, options, &solver, &error));
    assert_null(solver);
    if (!strstr(error.message, field)) fail_msg("%s", error.message);
}

#define DIFFER(field, value)                                                                       \
    options = small_plate();                                                                       \
    options.field = odd ? (value) : options.field;                                                 \
    assert_named(&options, "option " #field " is")

static void different_problems_are_named(void **state) {
    bh_options options;
    DIFFER(degree, 3);
    DIFFER(cells[1], 9);
    DIFFER(size[0], 1 + 1e-15);
    DIFFER(origin[1], -1);
    DIFFER(rigidity, 2);
    DIFFER(boundary[1][0], BH_SUPPORTED);
    DIFFER(poisson_ratio, NAN);
}

static void different_methods_are_named(void **state) {
    bh_options options;
    DIFFER(backend, BH_BACKEND_CUDA);
    DIFFER(transport, BH_TRANSPORT_HOST_MPI);
    DIFFER(tol, 1e-3);
    DIFFER(method, BH_METHOD_GMRES);
    DIFFER(start, BH_START_ZERO);
    bh_solver *solver = NULL;
    options = small_plate();
    assert_refused(bh_create(MPI_COMM_WORLD, &options, UNLESS_ODD(&solver), NULL));
    assert_refused(bh_create(MPI_COMM_WORLD, UNLESS_ODD(&options), &solver, NULL));
}

static void ignore(int iteration, double estimate, void *context) {}

static double deflection(MPI_Comm comm, bh_options options) {
    bh_solver *solver = created(comm, options);
    double point[3] = {0.5, 0.5, odd}, value = 0;
    assert_ok(bh_add_point_load(solver, point, 1, NULL) || bh_solve(solver, NULL) ||
              bh_probe(solver, point, &value, NULL));
    bh_destroy(solver);
    return value;
}

static void some_options_may_differ(void **state) {
    bh_options options = small_plate();
    options.poisson_ratio = odd ? -NAN : NAN;
    options.gather_below = 1;
    double alone = deflection(MPI_COMM_SELF, options);
    if (odd) {
        options.threads = options.device = options.grid[2] = 2;
        options.simd = BH_SIMD_PORTABLE;
        options.monitor = ignore;
        options.monitor_context = &options;
        options.cells[2] = 0;
        options.size[2] = options.origin[2] = NAN;
        options.boundary[2][1] = BH_SUPPORTED;
        options.tension = -0.0;
    }
    assert_true(fabs(deflection(MPI_COMM_WORLD, options) / alone - 1) < 1e-7);
}

static void different_data_are_refused_and_change_nothing(void **state) {
    bh_solver *solver = created(MPI_COMM_WORLD, small_plate());
    bh_point_load loads[2] = {{{0.5, 0.5}, 1}, {{0.5, 0.5}, 1}};
    bh_shape shape = disc;
    bh_raster raster = pixel;
    shape.radius += 0.1 * odd;
    raster.step[1] += odd;
    assert_refused(bh_add_point_load(solver, centre, 1 + odd, NULL));
    assert_refused(bh_add_point_load(solver, centre, odd ? NAN : 1, NULL));
    assert_refused(bh_add_point_load(solver, (double[3]){0.5, 0.1 * odd}, 1, NULL));
    assert_refused(bh_add_point_load(solver, UNLESS_ODD(centre), 1, NULL));
    assert_refused(bh_add_point_loads(solver, 2 - odd, loads, NULL));
    assert_refused(bh_add_point_loads(solver, odd, loads, NULL));
    assert_refused(bh_add_shaped_load(solver, &shape, NULL));
    assert_refused(bh_add_shaped_load(solver, UNLESS_ODD(&disc), NULL));
    assert_refused(bh_add_grid_load(solver, &raster, NULL));
    assert_refused(bh_add_function(solver, odd, ramp, NULL, NULL));
    assert_refused(bh_add_load(solver, odd ? bh_smooth_function(&ramp) : ramp, NULL));
    assert_refused(bh_add_slope(solver, odd ? (bh_function){0} : ramp, NULL));
    double value = 1;
    assert_ok(bh_solve(solver, NULL) || bh_probe(solver, centre, &value, NULL));
    assert_true(value == 0 && bh_get_total_force(solver) == 0);
    bh_destroy(solver);
}

static void different_requests_are_refused(void **state) {
    bh_solver *solver = created(MPI_COMM_WORLD, small_plate());
    double out[3];
    bh_reading readings[2] = {{0}, {.quantity = odd}};
    bh_grid grid = one_point;
    grid.x[1] = (double[]){0.1 * odd};
    assert_refused(bh_probe(solver, (double[3]){0.1 * odd}, out, NULL));
    assert_refused(bh_probe(solver, (double[3]){2 * odd}, out, NULL));
    assert_refused(bh_probe(solver, centre, UNLESS_ODD(out), NULL));
    assert_refused(bh_probe_derivative(solver, (int[3]){odd}, centre, out, NULL));
    assert_refused(bh_probe_readings(solver, odd, readings, NULL));
    assert_refused(bh_estimate_mesh_errors(solver, 2, readings, NULL));
    assert_refused(bh_find_extremes(solver, odd, readings, NULL));
    assert_refused(bh_sample(solver, BH_DEFLECTION, &grid, out, NULL));
    assert_refused(bh_sample(solver, odd, &one_point, out, NULL));
    assert_refused(bh_get_reactions(solver, UNLESS_ODD(&(bh_reactions){0}), NULL));
    assert_refused(bh_measure_error(solver, ramp, odd, out, NULL));
    assert_refused(bh_measure_jumps(solver, ramp, UNLESS_ODD(out), NULL));
    assert_refused(bh_time_kernel(solver, BH_KERNEL_VCYCLE, 1 + odd, out, NULL));
    assert_refused(bh_measure_peak(solver, odd, out, NULL));
    bh_destroy(solver);
}

static void different_searches_for_modes_are_refused(void **state) {
    MPI_Comm all = MPI_COMM_WORLD;
    bh_options options = small_plate(), bedded = options, finer = options;
    bedded.foundation = odd;
    finer.degree += odd;
    bh_modes *modes = NULL;
    assert_refused(bh_find_vibrations(all, &options, 1 + odd, 1, &modes, NULL));
    assert_refused(bh_find_vibrations(all, &options, 1, 1 + odd, &modes, NULL));
    assert_refused(bh_find_vibrations(all, &options, 1, 1 - odd, &modes, NULL));
    assert_refused(bh_find_vibrations(all, &bedded, 1, 1, &modes, NULL));
    assert_refused(bh_find_vibrations(all, UNLESS_ODD(&options), 1, 1, &modes, NULL));
    assert_refused(bh_find_vibrations(all, &options, 1, 1, UNLESS_ODD(&modes), NULL));
    assert_refused(bh_find_buckling(all, &options, 1 + odd, squeeze, &modes, NULL));
    assert_refused(bh_find_buckling(all, &finer, 1, squeeze, &modes, NULL));
    assert_refused(bh_find_buckling(all, &options, 1, (double[3]){1, odd}, &modes, NULL));
    assert_refused(bh_find_buckling(all, &options, 1, UNLESS_ODD(squeeze), &modes, NULL));
    assert_null(modes);

    bh_solver *shape = NULL;
    assert_ok(bh_find_buckling(all, &options, 2, (double[3]){1, 0, odd}, &modes, NULL));
    assert_refused(bh_select_mode(modes, odd, &shape, NULL));
    assert_refused(bh_select_mode(modes, 2 * odd, &shape, NULL));
    assert_refused(bh_select_mode(modes, 0, UNLESS_ODD(&shape), NULL));
    assert_null(shape);
    assert_ok(bh_select_mode(modes, 1, &shape, NULL));
    bh_destroy_modes(modes);
}

static void only_ranks_without_nodes_may_lack_a_start(void **state) {
    double values[300] = {0};
    bh_options options = small_plate();
    options.gather_below = 1;
    options.cells[0] = 12;
    bh_solver *solver = created(MPI_COMM_WORLD, options);
    assert_refused(bh_set_initial(solver, UNLESS_ODD(values), NULL));
    bh_destroy(solver);
    options.cells[0] = options.cells[1] = 1;
    solver = created(MPI_COMM_WORLD, options);
    bh_block block = bh_get_block(solver);
    bool has_nodes = block.count[0] * block.count[1] > 0;
    assert_ok(bh_set_initial(solver, has_nodes ? values : NULL, NULL));
    assert_ok(bh_set_initial(solver, has_nodes ? NULL : values, NULL));
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    int provided, rank, ranks;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    odd = rank == ranks - 1;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(different_problems_are_named),
        cmocka_unit_test(different_methods_are_named),
        cmocka_unit_test(some_options_may_differ),
        cmocka_unit_test(different_data_are_refused_and_change_nothing),
        cmocka_unit_test(different_requests_are_refused),
        cmocka_unit_test(different_searches_for_modes_are_refused),
        cmocka_unit_test(only_ranks_without_nodes_may_lack_a_start)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
