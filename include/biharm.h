/* biharm: matrix-free multigrid for  D Δ²u − β Δu + α u = f  on a box.
 *
 * Make a solver once with bh_create(), give it data, and call bh_solve() as often as needed.
 * A function marked "Collective" must be called by every rank of the solver's communicator with
 * the same arguments, and returns the same status and message on all of them. One marked "Local"
 * involves no other rank. The library never prints, exits or initializes MPI, and keeps no global
 * state. With more than one thread it needs MPI_THREAD_FUNNELED. On the CUDA back end, calls leave
 * the rank's device current on the calling thread.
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

#if defined(__GNUC__)
#define BH_API __attribute__((visibility("default")))
#else
#define BH_API
#endif

/* ---- Status ---- */

typedef enum {
    BH_OK = 0,
    BH_BAD_INPUT,
    BH_NOT_CONVERGED, /* the last iterate and the result can still be read */
    BH_OUT_OF_MEMORY,
    BH_FAILED /* any other failure at run time */
} bh_status;

/* Receives the cause and the remedy when a call fails. Every function accepts NULL for it. */
typedef struct {
    char message[1024];
} bh_error;

/* Local. The library's version, such as "1.2.3". */
BH_API const char *bh_version(void);

/* ---- Options ---- */

typedef enum { BH_PRECISION_MIXED, BH_PRECISION_DOUBLE } bh_precision;
typedef enum { BH_SIMD_AUTO, BH_SIMD_PORTABLE, BH_SIMD_AVX2, BH_SIMD_AVX512 } bh_simd;

typedef enum { BH_BACKEND_AUTO, BH_BACKEND_CPU, BH_BACKEND_CUDA } bh_backend;
typedef enum {
    BH_TRANSPORT_AUTO,
    BH_TRANSPORT_NCCL,
    BH_TRANSPORT_CUDA_MPI,
    BH_TRANSPORT_HOST_MPI
} bh_transport;

/* u is prescribed on every face: if clamped with its slope, if supported with its curvature. */
typedef enum { BH_CLAMPED, BH_SUPPORTED } bh_boundary;

/* docs/method.md describes these. */
typedef enum { BH_METHOD_CG, BH_METHOD_GMRES, BH_METHOD_FMG } bh_method;
typedef enum { BH_SMOOTHER_MVS, BH_SMOOTHER_AVS, BH_SMOOTHER_AVS_ATOMIC } bh_smoother;
typedef enum { BH_LOCAL_FDM_CORRECTED, BH_LOCAL_FDM, BH_LOCAL_EXACT } bh_local_solver;
typedef enum { BH_COARSE_PATCH, BH_COARSE_SMOOTHER } bh_coarse_solver;
typedef enum { BH_STOP_ERROR, BH_STOP_RESIDUAL } bh_stop;
typedef enum { BH_CYCLE_AUTO, BH_CYCLE_V, BH_CYCLE_LEAN } bh_cycle;
typedef enum { BH_START_AUTO, BH_START_ZERO, BH_START_COARSE } bh_start;

/* Called on every rank after each iteration, with the quantity that is compared with tol. */
typedef void (*bh_monitor)(int iteration, double estimate, void *context);

typedef struct {
    size_t struct_size;      /* set by bh_options_default() */
    int dim;                 /* 2 or 3; default 2 */
    int degree;              /* 2 to 7; default 4 */
    int64_t cells[3];        /* default 16 per direction */
    double size[3];          /* the box is [0, size]; default 1 */
    double penalty;          /* multiple of k(k+1)/h on inner faces; default 1 */
    double boundary_penalty; /* the same on clamped faces; default 2 */
    double tol;              /* relative; default 1e-8. Full multigrid does not use it. */
    int max_iterations;      /* default 200 */
    bh_precision precision;  /* of the V-cycle; default mixed */
    bh_simd simd;            /* default: the widest that the processor has */
    int threads;             /* per rank; default 0: the cores that this rank may use */
    int grid[3];             /* ranks per direction; default 0: the grid of least surface */
    bh_monitor monitor;      /* default NULL */
    void *monitor_context;
    bh_backend backend;     /* default: CUDA if every rank has a device, else the CPU */
    bh_transport transport; /* of halos between GPUs; default: the first of the three that works */

    bh_method method;     /* default: flexible CG */
    int restart;          /* GMRES keeps this many steps, at 16 bytes per DoF each; default 12 */
    bh_stop stop;         /* what tol bounds; default: the error */
    bh_smoother smoother; /* default: multiplicative */
    int steps;            /* of smoothing, before and after the coarse correction; default 1 */
    double omega;         /* damping; default 0: what suits the smoother and the local solver */
    bh_local_solver local_solver;   /* default: the corrected fast diagonalization */
    bh_coarse_solver coarse_solver; /* default: solve the one patch nearly exactly */

    double rigidity;            /* D > 0; default 1 */
    double tension;             /* β >= 0; default 0 */
    double foundation;          /* α >= 0; default 0 */
    bh_boundary boundary[3][2]; /* per direction, the lower and the upper face; default clamped */
    int device; /* this rank's GPU, modulo the visible ones; default -1: by its rank on the node */
    double gather_below; /* a level of fewer nodes goes to one rank; default 0: the
                            back end's choice */

    bh_cycle cycle; /* default: the lean one where it is faster; a plan assumes loads alone */
    bh_start start; /* default: zero, unless the mesh is too fine for that in mixed precision */
} bh_options;

/* Local. Fills in the defaults. Always start from it: it records the size of the caller's struct,
 * so that a program keeps working with a library that has more options. */
#define bh_options_default(options) bh_options_default_sized(options, sizeof(bh_options))
BH_API void bh_options_default_sized(bh_options *options, size_t struct_size);

/* Local. Checks the ranges of the options, as bh_create() does first. */
BH_API bh_status bh_options_check(const bh_options *options, bh_error *error);

/* ---- The solver ---- */

typedef struct bh_solver bh_solver;

/* Collective. Partitions the mesh and sets up the hierarchy, with zero data. Refuses a form that
 * is not positive definite, and a mesh that does not fit in memory. *solver is NULL on failure. */
BH_API bh_status bh_create(MPI_Comm comm, const bh_options *options, bh_solver **solver,
                           bh_error *error);

/* Collective. Accepts NULL. */
BH_API void bh_destroy(bh_solver *solver);

/* Collective. Solves for the present data, afresh unless bh_set_initial() came before. */
BH_API bh_status bh_solve(bh_solver *solver, bh_error *error);

/* Collective. The next solve starts from these values on this rank's block, or if `values` is NULL
 * on all ranks, from the latest solution. Those on the boundary are not used. Not for full
 * multigrid. */
BH_API bh_status bh_set_initial(bh_solver *solver, const double *values, bh_error *error);

/* ---- Data ---- */

typedef struct {
    double x[3];
    double normal[3];  /* outward, for boundary data; else zero */
    int derivative[3]; /* order wanted per direction; zero but in bh_measure_error() */
} bh_point;

/* The tensor product of count[a] coordinates per direction. In 2D, count[2] is 1. */
typedef struct {
    int64_t count[3];
    const double *x[3];
    double normal[3];
    int derivative[3];
} bh_grid;

/* A function of space: set one of the callbacks. on_grid fills one value per point, x fastest,
 * and is the faster for separable functions. Both run on the caller's thread, and only during the
 * call that they are passed to. */
typedef struct {
    double (*at_point)(const bh_point *point, void *context);
    void (*on_grid)(const bh_grid *grid, double *values, void *context);
    void *context;
} bh_function;

/* Collective. Sets the load and the boundary data to zero. */
BH_API bh_status bh_clear_data(bh_solver *solver, bh_error *error);

/* Collective. Adds to the load f. A value that is not finite is refused, and the data must then be
 * cleared before the next solve. */
BH_API bh_status bh_add_load(bh_solver *solver, bh_function load, bh_error *error);

/* Collective. Adds to the load the function with these values on this rank's block. */
BH_API bh_status bh_add_nodal_load(bh_solver *solver, const double *values, bh_error *error);

/* Collective. Adds a force at a point of the box. */
BH_API bh_status bh_add_point_load(bh_solver *solver, const double point[3], double force,
                                   bh_error *error);

/* Collective. Adds to u on the boundary. A node on several faces gets the normal of one of them. */
BH_API bh_status bh_add_boundary_value(bh_solver *solver, bh_function value, bh_error *error);

/* Collective. Adds to the curvature d2u/dn2 on the supported faces. */
BH_API bh_status bh_add_curvature(bh_solver *solver, bh_function curvature, bh_error *error);

/* Collective. Adds to the outward slope du/dn on the clamped faces. */
BH_API bh_status bh_add_slope(bh_solver *solver, bh_function slope, bh_error *error);

/* ---- The solution ---- */

/* A box of nodes by global index. In 2D, first[2] is 0 and count[2] is 1. */
typedef struct {
    int64_t first[3], count[3];
} bh_block;

/* Local. This rank's nodes. The ranks' blocks tile the mesh, boundary included; some may be empty.
 */
BH_API bh_block bh_get_block(const bh_solver *solver);

/* Local. The coordinate of the node with a global index along one direction. */
BH_API double bh_get_coordinate(const bh_solver *solver, int axis, int64_t node);

/* Local. Copies the solution on a part of this rank's block, or on all of it if part is NULL. */
BH_API bh_status bh_get_solution(bh_solver *solver, const bh_block *part, double *values,
                                 bh_error *error);

/* Collective. The solution at a point of the box. */
BH_API bh_status bh_probe(bh_solver *solver, const double point[3], double *value, bh_error *error);

/* The same two for a derivative, of order 0 to 2 per direction. Between cells it is their mean. */
BH_API bh_status bh_get_derivative(bh_solver *solver, const int derivative[3], const bh_block *part,
                                   double *values, bh_error *error);
BH_API bh_status bh_probe_derivative(bh_solver *solver, const int derivative[3],
                                     const double point[3], double *value, bh_error *error);

/* Collective. Fills norms[0..order] with the L2 norm and the cell-wise H1 and H2 seminorms of the
 * solution minus `exact`, which is asked for its derivatives up to that order (0 to 2). */
BH_API bh_status bh_measure_error(bh_solver *solver, bh_function exact, int order, double *norms,
                                  bh_error *error);

/* Collective. The root of the sum, over inner and clamped faces, of the penalty times the squared
 * jump in the error's normal derivative. With the H2 seminorm it makes up the energy norm. */
BH_API bh_status bh_measure_jumps(bh_solver *solver, bh_function exact, double *norm,
                                  bh_error *error);

/* ---- Reports. All are local; the pointers live as long as the solver. ---- */

typedef struct {
    int64_t nodes[3]; /* per direction, boundary included */
    int64_t dofs;     /* their product */
    int ranks, threads, levels;
    const char *backend;   /* "cpu" or "cuda" */
    const char *device;    /* this rank's processor or GPU */
    const char *simd;      /* "avx512", "avx2" or "portable"; "none" on a GPU */
    const char *transport; /* "nccl", "cuda-mpi" or "host-mpi" */
    int64_t bytes;         /* of vectors, tables and buffers, in this rank's back end */
    const char *note;      /* for the user: a fallback, or advice; or empty */
    double omega;          /* the damping in use */
    int emulated;          /* the GPU is an emulator, whose times say nothing of a device */
    bh_cycle cycle;        /* for the present data; never auto, like the next */
    bh_start start;
} bh_info;

BH_API const bh_info *bh_get_info(const bh_solver *solver);

/* Of the latest solve. */
typedef struct {
    int converged;
    int iterations;
    double fractional_iterations; /* iterations per eight digits, at the mean rate */
    const double *history;        /* iterations + 1 estimates; the first is the starting point's */
    double seconds;               /* this rank's wall time */
    int cycles;                   /* from the finest level: the iterations, or one more */
} bh_result;

BH_API const bh_result *bh_get_result(const bh_solver *solver);

typedef struct {
    int64_t cells[3];
    int grid[3]; /* the ranks that hold this level, per direction */
    /* In one cycle: steps of the smoother, residuals to restrict, and coarse corrections. */
    int steps, residuals, corrections;
} bh_level_info;

/* Level 0 is the finest. NULL past the coarsest. */
BH_API const bh_level_info *bh_get_level(const bh_solver *solver, int level);

/* The operations do not overlap, so their times add up to that of the solve. */
typedef enum {
    BH_OP_SMOOTH,
    BH_OP_RESIDUAL, /* on level 0, the Krylov method's operator too */
    BH_OP_TRANSFER, /* to and from the next coarser level */
    BH_OP_HALO,     /* packing, waiting and unpacking */
    BH_OP_GATHER,   /* moving the next coarser level to fewer ranks, and back */
    BH_OP_COARSE,
    BH_OP_VECTOR,
    BH_OP_REDUCE
} bh_operation;

/* This rank's totals in the latest solve. */
typedef struct {
    double seconds;
    int64_t calls;
    int64_t messages, bytes; /* sent to other ranks */
} bh_timing;

/* A lower-case word, such as "smooth". NULL past the last operation. */
BH_API const char *bh_operation_name(bh_operation operation);

/* NULL past the last level or operation. */
BH_API const bh_timing *bh_get_timing(const bh_solver *solver, int level, bh_operation operation);

/* ---- Benchmarks. They leave the data, the solution and the reports as they are. ---- */

/* On the finest level, with their exchanges, and in the precision of the V-cycle. */
typedef enum {
    BH_KERNEL_OPERATOR, /* y = A x */
    BH_KERNEL_SMOOTHER, /* one step of the solver's smoother, residuals included */
    BH_KERNEL_VCYCLE
} bh_kernel;

/* Collective. After a warm-up, fills seconds[0..samples) with the slowest rank's time for one call,
 * on a uniform load. A sample is the mean of enough calls to last 10 ms. */
BH_API bh_status bh_time_kernel(bh_solver *solver, bh_kernel kernel, int samples, double *seconds,
                                bh_error *error);

/* Local. One call's flops on all ranks together, and the least bytes that it must move. */
BH_API bh_status bh_count_work(const bh_solver *solver, bh_kernel kernel, double *flops,
                               double *bytes, bh_error *error);

/* Of all the solver's ranks and threads at once, in its instruction set, but for the third. */
typedef enum {
    BH_PEAK_SINGLE_FLOPS, /* multiply-adds in registers, which count as two */
    BH_PEAK_DOUBLE_FLOPS,
    BH_PEAK_CORE_FLOPS, /* single, on one core alone in its widest instruction set, or on one GPU */
    BH_PEAK_BANDWIDTH   /* bytes of a = b + s c; allocates 480 MB or more for the while */
} bh_peak;

/* Collective. Measures the best of several tries, within about half a second. */
BH_API bh_status bh_measure_peak(bh_solver *solver, bh_peak peak, double *per_second,
                                 bh_error *error);

/* ---- Plans: what a run would do, by arithmetic alone. MPI need not be running. ---- */

typedef struct bh_plan bh_plan;

/* Local. The back end is the CPU, unless the options name CUDA. */
BH_API bh_status bh_plan_create(const bh_options *options, int ranks, bh_plan **plan,
                                bh_error *error);
BH_API void bh_plan_destroy(bh_plan *plan);

typedef struct {
    int64_t dofs;
    int levels;
    double imbalance;       /* the largest block over the mean of all ranks, in cells */
    int64_t bytes_per_rank; /* the largest of bh_info's bytes */
} bh_plan_info;

/* What one iteration sends: one cycle and one product. A solve from zero does that as often as its
 * result has cycles. The operation is BH_OP_HALO or BH_OP_GATHER. */
typedef struct {
    int64_t exchanges;
    int64_t messages, bytes; /* of all ranks */
    int64_t rank_messages,
        rank_bytes; /* of one in the middle: sent or received, whichever is more */
} bh_traffic;

/* The pointers live as long as the plan, and are NULL past the last level. */
BH_API const bh_plan_info *bh_plan_get_info(const bh_plan *plan);
BH_API const bh_level_info *bh_plan_get_level(const bh_plan *plan, int level);
BH_API const bh_traffic *bh_plan_get_traffic(const bh_plan *plan, int level,
                                             bh_operation operation);

#ifdef __cplusplus
}
#endif

#endif
