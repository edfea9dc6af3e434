/* biharm: matrix-free multigrid for  D Δ²u − β Δu + α u = f  on a box.
 *
 * Make a solver once with bh_create(), give it data, and call bh_solve() as often as needed.
 * A function marked "Collective" must be called by every rank of the solver's communicator with
 * the same arguments, and returns the same status and message on all of them. One marked "Local"
 * involves no other rank. The library never prints, exits or initializes MPI, and keeps no global
 * state. With more than one thread it needs MPI_THREAD_FUNNELED. On the CUDA back end, calls leave
 * the rank's device current on the calling thread.
 *
 * Arguments that are bad on one rank, or differ between the ranks, give BH_BAD_INPUT on all. So
 * does NULL where a pointer is needed; a function without a status then returns NULL, NaN or an
 * empty block. Only a NULL solver cannot be told to the other ranks. After MPI_Finalize(), local
 * calls and bh_destroy() work, and the others give BH_BAD_INPUT. A call suspends its thread's
 * floating-point traps, for its callbacks too, and restores them and the flags when it returns.
 *
 * Arrays of nodal values have x running fastest. On the CUDA back end they may be in device memory,
 * and the caller's own work on them must then be complete. In 2D, third entries of arguments are
 * ignored. Later releases may append enumerators, and may append fields to bh_options and to the
 * structs that the library hands out by pointer. */
#ifndef BIHARM_H
#define BIHARM_H

/* MPI's old C++ bindings would need a library of their own. */
#if defined(__cplusplus) && !defined(OMPI_SKIP_MPICXX)
#define OMPI_SKIP_MPICXX 1
#endif
#if defined(__cplusplus) && !defined(MPICH_SKIP_MPICXX)
#define MPICH_SKIP_MPICXX 1
#endif

#include <mpi.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Each part builds on those before it. */
/* clang-format off */
#include "biharm/status.h"
#include "biharm/options.h"
#include "biharm/solver.h"
#include "biharm/data.h"
#include "biharm/shapes.h"
#include "biharm/rasters.h"
#include "biharm/meshes.h"
#include "biharm/maps.h"
#include "biharm/plate.h"
#include "biharm/solution.h"
#include "biharm/accuracy.h"
#include "biharm/sampling.h"
#include "biharm/modes.h"
#include "biharm/operators.h"
#include "biharm/reports.h"
#include "biharm/benchmarks.h"
#include "biharm/plans.h"
/* clang-format on */

#ifdef __cplusplus
}
#endif

#endif
