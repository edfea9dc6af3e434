/* NULL for each pointer, and calls after MPI has ended. */
#include <stdlib.h>

#include "common.h"

static double out[100];
static const int no_derivative[3];
static bh_reading readings[2];

static void assert_collectives_refuse(bh_solver *solver) {
    assert_refused(bh_solve(solver, NULL));
    assert_refused(bh_set_initial(solver, out, NULL));
    assert_refused(bh_clear_data(solver, NULL));
    assert_refused(bh_add_load(solver, ramp, NULL));
    assert_refused(bh_add_boundary_value(solver, ramp, NULL));
    assert_refused(bh_add_slope(solver, ramp, NULL));
    assert_refused(bh_add_curvature(solver, ramp, NULL));
    assert_refused(bh_add_function(solver, BH_DATUM_LOAD, ramp, out, NULL));
    assert_refused(bh_add_nodal_load(solver, out, NULL));
    assert_refused(bh_add_point_load(solver, centre, 1, NULL));
    assert_refused(bh_add_point_loads(solver, 0, NULL, NULL));
    assert_refused(bh_add_shaped_load(solver, &disc, NULL));
    assert_refused(bh_add_grid_load(solver, &pixel, NULL));
    assert_refused(bh_probe(solver, centre, out, NULL));
    assert_refused(bh_probe_derivative(solver, no_derivative, centre, out, NULL));
    assert_refused(bh_probe_readings(solver, 2, readings, NULL));
    assert_refused(bh_estimate_mesh_errors(solver, 2, readings, NULL));
    assert_refused(bh_find_extremes(solver, BH_DEFLECTION, readings, NULL));
    assert_refused(bh_sample(solver, BH_DEFLECTION, &one_point, out, NULL));
    assert_refused(bh_get_reactions(solver, &(bh_reactions){0}, NULL));
    assert_refused(bh_measure_error(solver, ramp, 0, out, NULL));
    assert_refused(bh_measure_jumps(solver, ramp, out, NULL));
    assert_refused(bh_time_kernel(solver, BH_KERNEL_VCYCLE, 1, out, NULL));
    assert_refused(bh_time_exchange(solver, 1, out, &(int64_t){0}, NULL));
    assert_refused(bh_measure_peak(solver, BH_PEAK_CORE_FLOPS, out, NULL));
}

static void no_solver(void **state) {
    assert_collectives_refuse(NULL);
    assert_refused(bh_get_solution(NULL, NULL, out, NULL));
    assert_refused(bh_get_derivative(NULL, no_derivative, NULL, out, NULL));
    assert_refused(bh_get_quantity(NULL, BH_DEFLECTION, NULL, out, NULL));
    assert_refused(bh_count_work(NULL, BH_KERNEL_VCYCLE, out, out, NULL));
    assert_true(isnan(bh_get_total_force(NULL)) && isnan(bh_get_coordinate(NULL, 0, 0)));
    assert_int_equal(bh_get_block(NULL).count[0], 0);
    assert_refused(bh_get_coefficients(NULL, NULL, out, out, NULL));
    assert_true(isnan(bh_get_line(NULL, 0, 0)) && isnan(bh_get_imbalance(NULL)));
    assert_int_equal(bh_get_cells(NULL).count[0], 0);
    assert_null(bh_get_plate(NULL));
    assert_null(bh_get_info(NULL));
    assert_null(bh_get_result(NULL));
    assert_null(bh_get_level(NULL, 0));
    assert_null(bh_get_timing(NULL, 0, BH_OP_HALO));
    bh_destroy(NULL);
}

static void no_options_or_plan(void **state) {
    bh_options options = small_plate();
    bh_plan *plan = NULL;
    bh_options_default(NULL);
    assert_refused(bh_options_check(NULL, NULL));
    assert_refused(bh_create(MPI_COMM_WORLD, NULL, NULL, NULL));
    assert_refused(bh_check_shape(NULL, &disc, NULL, NULL));
    assert_refused(bh_check_shape(&options, NULL, NULL, NULL));
    assert_refused(bh_plan_create(NULL, 1, &plan, NULL));
    assert_refused(bh_plan_create(&options, 1, NULL, NULL));
    assert_refused(bh_plan_add_boundary_data(NULL, NULL));
    assert_null(bh_plan_get_info(NULL));
    assert_null(bh_plan_get_level(NULL, 0));
    assert_null(bh_plan_get_traffic(NULL, 0, BH_OP_HALO));
    bh_plan_destroy(NULL);
}

static void no_arguments(void **state) {
    bh_options options = small_plate();
    bh_solver *solver = created(MPI_COMM_SELF, options);
    assert_refused(bh_add_load(solver, bh_smooth_function(NULL), NULL));
    assert_refused(bh_add_nodal_load(solver, NULL, NULL));
    assert_refused(bh_add_point_load(solver, NULL, 1, NULL));
    assert_refused(bh_add_point_loads(solver, 1, NULL, NULL));
    assert_refused(bh_add_shaped_load(solver, NULL, NULL));
    assert_refused(bh_add_grid_load(solver, NULL, NULL));
    assert_refused(bh_get_solution(solver, NULL, NULL, NULL));
    assert_refused(bh_get_derivative(solver, NULL, NULL, out, NULL));
    assert_refused(bh_get_derivative(solver, no_derivative, NULL, NULL, NULL));
    assert_refused(bh_get_quantity(solver, BH_MOMENT_XX, NULL, NULL, NULL));
    assert_refused(bh_probe(solver, NULL, out, NULL));
    assert_refused(bh_probe(solver, centre, NULL, NULL));
    assert_refused(bh_probe_derivative(solver, NULL, centre, out, NULL));
    assert_refused(bh_probe_readings(solver, 1, NULL, NULL));
    assert_refused(bh_estimate_mesh_errors(solver, 1, NULL, NULL));
    assert_refused(bh_find_extremes(solver, BH_DEFLECTION, NULL, NULL));
    assert_refused(bh_sample(solver, BH_DEFLECTION, NULL, out, NULL));
    assert_refused(bh_sample(solver, BH_DEFLECTION, &(bh_grid){.count = {1, 1}}, out, NULL));
    assert_refused(bh_sample(solver, BH_DEFLECTION, &one_point, NULL, NULL));
    assert_refused(bh_get_reactions(solver, NULL, NULL));
    assert_refused(bh_measure_error(solver, ramp, 0, NULL, NULL));
    assert_refused(bh_measure_jumps(solver, ramp, NULL, NULL));
    assert_refused(bh_time_kernel(solver, BH_KERNEL_VCYCLE, 1, NULL, NULL));
    assert_refused(bh_time_exchange(solver, 1, NULL, &(int64_t){0}, NULL));
    assert_refused(bh_time_exchange(solver, 1, out, NULL, NULL));
    assert_refused(bh_count_work(solver, BH_KERNEL_VCYCLE, NULL, out, NULL));
    assert_refused(bh_count_work(solver, BH_KERNEL_VCYCLE, out, NULL, NULL));
    assert_refused(bh_measure_peak(solver, BH_PEAK_CORE_FLOPS, NULL, NULL));
    bh_destroy(solver);
}

static void no_arguments_for_modes(void **state) {
    const bh_options options = small_plate();
    bh_modes *modes = NULL;
    bh_solver *shape = NULL;
    assert_refused(bh_find_vibrations(MPI_COMM_SELF, NULL, 1, 1, &modes, NULL));
    assert_refused(bh_find_vibrations(MPI_COMM_SELF, &options, 1, 1, NULL, NULL));
    assert_refused(bh_find_buckling(MPI_COMM_SELF, NULL, 1, squeeze, &modes, NULL));
    assert_refused(bh_find_buckling(MPI_COMM_SELF, &options, 1, NULL, &modes, NULL));
    assert_refused(bh_find_buckling(MPI_COMM_SELF, &options, 1, squeeze, NULL, NULL));
    assert_refused(bh_select_mode(NULL, 0, &shape, NULL));
    assert_null(bh_get_spectrum(NULL));
    bh_destroy_modes(NULL);
    assert_ok(bh_find_buckling(MPI_COMM_SELF, &options, 1, squeeze, &modes, NULL));
    assert_refused(bh_select_mode(modes, 0, NULL, NULL));
    bh_destroy_modes(modes);
}

/* It ends MPI, and so comes last. The first solver is on the CPU, the others on each transport. */
static void after_the_end_of_mpi(void **state) {
    bh_solver *solvers[BH_TRANSPORT_HOST_MPI + 1];
    bh_options options = small_plate();
    options.gather_below = 1;
    bh_modes *modes = NULL;
    assert_ok(bh_find_vibrations(MPI_COMM_WORLD, &options, 1, 1, &modes, NULL));
    for (int n = 0; n <= BH_TRANSPORT_HOST_MPI; n++) {
        options.backend = n ? BH_BACKEND_CUDA : BH_BACKEND_CPU;
        options.transport = n;
        solvers[n] = created(MPI_COMM_WORLD, options);
        assert_ok(bh_add_point_load(solvers[n], centre, 1, NULL) || bh_solve(solvers[n], NULL));
    }
    MPI_Finalize();
    for (int n = 0; n <= BH_TRANSPORT_HOST_MPI; n++) {
        assert_collectives_refuse(solvers[n]);
        assert_ok(bh_get_solution(solvers[n], NULL, out, NULL));
        assert_ok(bh_get_quantity(solvers[n], BH_MOMENT_XX, NULL, out, NULL));
        bh_destroy(solvers[n]);
    }
    assert_refused(bh_create(MPI_COMM_WORLD, &options, solvers, NULL));
    assert_refused(bh_select_mode(modes, 0, solvers, NULL));
    bh_destroy_modes(modes);
    assert_refused(bh_find_vibrations(MPI_COMM_WORLD, &options, 1, 1, &modes, NULL));
    assert_refused(bh_find_buckling(MPI_COMM_WORLD, &options, 1, squeeze, &modes, NULL));
}

int main(int argc, char **argv) {
    setenv("BIHARM_EMULATOR_MPI", "cuda", 1);
    MPI_Init(&argc, &argv);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(no_solver), cmocka_unit_test(no_options_or_plan),
        cmocka_unit_test(no_arguments), cmocka_unit_test(no_arguments_for_modes),
        cmocka_unit_test(after_the_end_of_mpi)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
