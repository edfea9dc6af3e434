/* Passes of several rounds on the emulated GPU, which copies only when something waits. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "api/data/pass.h"
#include "cuda_runtime_api.h"

/* Two tiles fit in one thread's half of the pinned memory. */
enum { TILES = 7, LENGTH = TILE_VALUES / 3 + 1, ROUNDS = 4 };

static int copies, waits;

cudaError_t __real_cudaMemcpyAsync(void *, const void *, size_t, enum cudaMemcpyKind, cudaStream_t);
cudaError_t __wrap_cudaMemcpyAsync(void *to, const void *from, size_t bytes,
                                   enum cudaMemcpyKind kind, cudaStream_t stream) {
    copies++;
    return __real_cudaMemcpyAsync(to, from, bytes, kind, stream);
}

cudaError_t __real_cudaStreamSynchronize(cudaStream_t);
cudaError_t __wrap_cudaStreamSynchronize(cudaStream_t stream) {
    waits++;
    return __real_cudaStreamSynchronize(stream);
}

static Box row(int64_t index) {
    return (Box){{0, index, 0}, {LENGTH, index + 1, 1}};
}

static Footprint both_ways(const void *job, int64_t index) {
    return (Footprint){row(index), row(index)};
}

/* Counts the values that are not their node's number, and negates all. */
static bh_status negate(const void *job, const Tile *tile, bh_error *error) {
    double *values = tile->scratch->nodal;
    for (int64_t i = 0; i < LENGTH; i++) {
        tile->results[0] += values[i] != (double)(tile->index * LENGTH + i);
        values[i] = -values[i];
    }
    return BH_OK;
}

static bh_solver *make_solver(int threads) {
    bh_options options;
    bh_options_default(&options);
    options.cells[0] = options.cells[1] = options.degree = 2;
    options.backend = BH_BACKEND_CUDA;
    options.threads = threads;
    bh_solver *solver = NULL;
    assert_int_equal(bh_create(MPI_COMM_WORLD, &options, &solver, NULL), BH_OK);
    assert_int_equal(bh_add_point_load(solver, (double[]){0.5, 0.5, 0}, 1, NULL), BH_OK);
    return solver;
}

static void values_arrive_with_one_wait_per_round(void **state) {
    static double values[TILES * LENGTH];
    bh_solver *solver = make_solver(1);
    Box all = {{0}, {LENGTH, TILES, 1}};
    Vector source = bh_store_vector(&solver->store, FLOAT64, all);
    Vector target = bh_store_vector(&solver->store, FLOAT64, all);
    copies = waits = 0;
    for (int t = 0; t < TILES; t++) {
        for (int i = 0; i < LENGTH; i++) values[i] = t * LENGTH + i;
        bh_add_tile(solver, &source, row(t), values);
    }
    assert_int_equal(copies, TILES);
    assert_int_equal(waits, 1);

    copies = waits = 0;
    Pass pass = {TILES, true, &source, &target, .footprint = both_ways, .work = negate};
    assert_int_equal(bh_run_pass(solver, &pass, NULL), BH_OK);
    assert_int_equal(copies, 2 * TILES);
    assert_int_equal(waits, ROUNDS + 1);
    assert_true(pass.sums[0] == 0);
    solver->mg.backend->read(solver->mg.device, &target, all, values);
    for (int i = 0; i < TILES * LENGTH; i++) assert_true(values[i] == -i);
    bh_destroy(solver);
}

static bh_status fail_late(const void *first_bad, const Tile *tile, bh_error *error) {
    tile->results[0] = tile->index;
    if (tile->index < *(const int *)first_bad) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "tile %d", (int)tile->index);
}

static void every_tile_counts_once_and_the_first_failure_wins(void **state) {
    bh_solver *solver = make_solver(4);
    Pass pass = {2000, true, .job = &(int){2000}, .work = fail_late};
    bh_error error;
    assert_int_equal(bh_run_pass(solver, &pass, &error), BH_OK);
    assert_true(pass.sums[0] == 1999 * 1000);
    pass.job = &(int){777};
    assert_int_equal(bh_run_pass(solver, &pass, &error), BH_BAD_INPUT);
    assert_string_equal(error.message, "tile 777");
    bh_destroy(solver);
}

int main(int argc, char **argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_arrive_with_one_wait_per_round),
        cmocka_unit_test(every_tile_counts_once_and_the_first_failure_wins)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
