/* Part of biharm.h. Making a solver, and solving. */
#ifndef BIHARM_SOLVER_H
#define BIHARM_SOLVER_H

/* Local. The library's version, such as "1.2.3". */
BH_API const char *bh_version(void);

typedef struct bh_solver bh_solver;

/* Collective. Partitions the mesh and sets up the hierarchy, with zero data. Refuses a form that
 * is not positive definite, a plate that buckles, and a mesh that does not fit in memory.
 * *solver is NULL on failure.
 * Of the options, only threads, simd, device, monitor, cancel and their contexts may differ
 * between ranks. */
BH_API bh_status bh_create(MPI_Comm comm, const bh_options *options, bh_solver **solver,
                           bh_error *error);

/* Collective. Accepts NULL, and may come after MPI_Finalize(). */
BH_API void bh_destroy(bh_solver *solver);

/* Collective. Solves for the present data, afresh unless bh_set_initial() came before. */
BH_API bh_status bh_solve(bh_solver *solver, bh_error *error);

/* Collective. The next solve starts from these values on this rank's block, or if `values` is NULL
 * on all ranks that have nodes, from the latest solution. Those on the boundary are not used. Not
 * for full multigrid. */
BH_API bh_status bh_set_initial(bh_solver *solver, const double *values, bh_error *error);

/* A box of nodes by global index. In 2D, first[2] is 0 and count[2] is 1. */
typedef struct {
    int64_t first[3], count[3];
} bh_block;

#endif
