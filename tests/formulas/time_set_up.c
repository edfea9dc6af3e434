/* A benchmark: the host's nanoseconds per DoF for the passes around a solve, as the least of five
 * runs. Usage: time_set_up DIM DEGREE CELLS THREADS */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "biharm.h"

enum { CONSTANT, PATCH, CALLBACK, NORM, EXTREMES, MESH_ERROR, STEPS };
static const char *const names[STEPS] = {"constant load", "patch load", "callback load",
                                         "callback norm", "extremes",   "mesh error"};

static double wave(const bh_point *point, void *context) {
    (void)context;
    return sin(point->x[0] + 2 * point->x[1] + 3 * point->x[2]);
}

static bh_status take_step(bh_solver *solver, int step) {
    const bh_function plain = {.at_point = wave}, safe = bh_thread_safe_function(&plain);
    const bh_shape patch = {BH_SHAPE_PATCH, .to = {1, 1, 1}, .intensity = 1};
    bh_reading readings[2] = {{BH_DEFLECTION, .point = {0.5, 0.5, 0.5}}};
    double norm = 0;
    switch (step) {
    case CONSTANT:
        return bh_add_separable_load(solver, 1, NULL, NULL, NULL);
    case PATCH:
        return bh_add_shaped_load(solver, &patch, NULL);
    case CALLBACK:
        return bh_add_load(solver, bh_smooth_function(&safe), NULL);
    case NORM:
        return bh_measure_error(solver, safe, 0, &norm, NULL);
    case EXTREMES:
        return bh_find_extremes(solver, BH_DEFLECTION, readings, NULL);
    default:
        return bh_estimate_mesh_errors(solver, 1, readings, NULL);
    }
}

static double nanoseconds(clockid_t clock) {
    struct timespec now;
    clock_gettime(clock, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

static bh_status time_steps(bh_solver *solver, double dofs) {
    printf("%-16s %8s %8s\n", "ns per DoF", "CPU", "wall");
    for (int step = 0; step < STEPS; step++) {
        bh_status status = step == NORM ? bh_solve(solver, NULL) : BH_OK;
        double cpu = INFINITY, wall = INFINITY;
        for (int run = 0; run < 5 && status == BH_OK; run++) {
            double began[] = {nanoseconds(CLOCK_PROCESS_CPUTIME_ID), nanoseconds(CLOCK_MONOTONIC)};
            status = take_step(solver, step);
            cpu = fmin(cpu, nanoseconds(CLOCK_PROCESS_CPUTIME_ID) - began[0]);
            wall = fmin(wall, nanoseconds(CLOCK_MONOTONIC) - began[1]);
        }
        if (status != BH_OK) return status;
        printf("%-16s %8.2f %8.2f\n", names[step], cpu / dofs, wall / dofs);
    }
    return BH_OK;
}

int main(int argc, char **argv) {
    if (argc != 5) return fputs("usage: time_set_up DIM DEGREE CELLS THREADS\n", stderr), 2;
    int provided = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
    bh_options options;
    bh_options_default(&options);
    options.dim = (int)strtol(argv[1], NULL, 10);
    options.degree = (int)strtol(argv[2], NULL, 10);
    for (int a = 0; a < 3; a++) options.cells[a] = strtol(argv[3], NULL, 10);
    options.threads = (int)strtol(argv[4], NULL, 10);
    bh_solver *solver = NULL;
    bh_error error = {"a step failed"};
    bh_status status = bh_create(MPI_COMM_WORLD, &options, &solver, &error);
    if (status == BH_OK)
        status =
            time_steps(solver, pow((double)options.cells[0] * options.degree + 1, options.dim));
    if (status != BH_OK) (void)fprintf(stderr, "%s\n", error.message);
    bh_destroy(solver);
    MPI_Finalize();
    return (int)status;
}
