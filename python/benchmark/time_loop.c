/* The C side of repeated_solves.py: what a program's time loop does with the library. */
#include "biharm.h"

#include <stdlib.h>

typedef struct {
    bh_solver *solver;
    double *u;
} time_loop;

BH_API time_loop *time_loop_open(int cells) {
    bh_options options;
    bh_options_default(&options);
    options.cells[0] = options.cells[1] = cells;
    options.threads = 1;
    options.backend = BH_BACKEND_CPU;
    time_loop *loop = malloc(sizeof *loop);
    if (!loop || bh_create(MPI_COMM_WORLD, &options, &loop->solver, NULL) != BH_OK) abort();
    loop->u = malloc(bh_get_info(loop->solver)->dofs * sizeof *loop->u);
    return loop;
}

/* Solves for a load at the nodes, or for a uniform one if that is NULL. Returns the solution. */
BH_API const double *time_loop_run(time_loop *loop, const double *load, int solves) {
    bh_solver *solver = loop->solver;
    for (int n = 0; n < solves; n++)
        if (bh_clear_data(solver, NULL) ||
            (load ? bh_add_nodal_load(solver, load, NULL)
                  : bh_add_separable_load(solver, 1, NULL, NULL, NULL)) ||
            bh_solve(solver, NULL) || bh_get_solution(solver, NULL, loop->u, NULL))
            abort();
    return loop->u;
}

BH_API void time_loop_close(time_loop *loop) {
    bh_destroy(loop->solver);
    free(loop->u);
    free(loop);
}
