/* Only callbacks that are declared thread-safe leave the caller's thread, on either back end. */
#include <math.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <unistd.h>

#include <cmocka.h>

#include "biharm.h"

typedef struct {
    pthread_t caller;
    int patience; /* in milliseconds, for which the caller leaves its tiles to other threads */
    atomic_int calls_elsewhere;
} Witness;

static double ramp(const bh_point *point, void *context) {
    Witness *witness = context;
    if (!pthread_equal(pthread_self(), witness->caller))
        witness->calls_elsewhere++;
    else
        for (; witness->patience > 0 && !witness->calls_elsewhere; witness->patience--)
            usleep(1000);
    return point->x[0];
}

static bh_solver *make_solver(bh_backend backend) {
    bh_options options;
    bh_options_default(&options);
    options.cells[0] = 130; /* three tiles */
    options.cells[1] = options.degree = 2;
    options.size[0] = 60;
    options.backend = backend;
    options.threads = 3;
    bh_solver *solver = NULL;
    assert_int_equal(bh_create(MPI_COMM_WORLD, &options, &solver, NULL), BH_OK);
    return solver;
}

/* The solution is still zero, so the error is the ramp's own norm. */
static void check_threads(bh_solver *solver, bh_function function, Witness *witness, bool spread) {
    double norm = 0;
    assert_int_equal(bh_clear_data(solver, NULL), BH_OK);
    *witness = (Witness){pthread_self(), .patience = spread ? 20000 : 50};
    assert_int_equal(bh_add_load(solver, function, NULL), BH_OK);
    assert_true(fabs(bh_get_total_force(solver) / 1800 - 1) < 1e-14);
    assert_int_equal(witness->calls_elsewhere > 0, spread);

    *witness = (Witness){pthread_self(), .patience = spread ? 20000 : 50};
    assert_int_equal(bh_measure_error(solver, function, 0, &norm, NULL), BH_OK);
    assert_true(fabs(norm / sqrt(72000) - 1) < 1e-14);
    assert_int_equal(witness->calls_elsewhere > 0, spread);
}

static void the_declaration_decides(void **state) {
    Witness witness;
    const bh_function plain = {.at_point = ramp, .context = &witness};
    const bh_function smooth = bh_smooth_function(&plain), safe = bh_thread_safe_function(&plain);
    for (bh_backend backend = BH_BACKEND_CPU; backend <= BH_BACKEND_CUDA; backend++) {
        bh_solver *solver = make_solver(backend);
        check_threads(solver, bh_thread_safe_function(&smooth), &witness, true);
        check_threads(solver, bh_smooth_function(&safe), &witness, true);
        check_threads(solver, safe, &witness, true);
        check_threads(solver, smooth, &witness, false);
        check_threads(solver, plain, &witness, false);
        assert_int_equal(bh_add_load(solver, bh_thread_safe_function(NULL), NULL), BH_BAD_INPUT);
        bh_destroy(solver);
    }
}

int main(int argc, char **argv) {
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_declaration_decides)};
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    MPI_Finalize();
    return failed;
}
