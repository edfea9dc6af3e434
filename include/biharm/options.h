/* Part of biharm.h. The problem, its mesh and the method. */
#ifndef BIHARM_OPTIONS_H
#define BIHARM_OPTIONS_H

/* Poisson's equation is −Δu = f with u given on the boundary; see docs/poisson.md. */
typedef enum { BH_EQUATION_BIHARMONIC, BH_EQUATION_POISSON } bh_equation;

typedef enum { BH_PRECISION_MIXED, BH_PRECISION_DOUBLE } bh_precision;
typedef enum { BH_SIMD_AUTO, BH_SIMD_PORTABLE, BH_SIMD_AVX2, BH_SIMD_AVX512 } bh_simd;

typedef enum { BH_BACKEND_AUTO, BH_BACKEND_CPU, BH_BACKEND_CUDA } bh_backend;
typedef enum {
    BH_TRANSPORT_AUTO,
    BH_TRANSPORT_NCCL,
    BH_TRANSPORT_CUDA_MPI,
    BH_TRANSPORT_HOST_MPI
} bh_transport;

/* docs/gpu.md describes these. A GPU gets each cycle as one graph, or kernel by kernel. */
typedef enum { BH_LAUNCH_AUTO, BH_LAUNCH_GRAPH, BH_LAUNCH_KERNELS } bh_launch;
typedef enum { BH_TIMERS_AUTO, BH_TIMERS_ON, BH_TIMERS_OFF } bh_timers;

typedef enum {
    BH_CLAMPED,   /* u and its slope are prescribed */
    BH_SUPPORTED, /* u and its curvature are */
    BH_FREE,      /* no moment and no shear; for a 2D plate with a poisson_ratio */
    BH_SYMMETRIC, /* no slope and no shear */
    BH_PERIODIC   /* joined to the opposite face, which must be periodic too */
} bh_boundary;

/* docs/method.md describes these. */
typedef enum { BH_METHOD_CG, BH_METHOD_GMRES, BH_METHOD_FMG } bh_method;
typedef enum { BH_SMOOTHER_MVS, BH_SMOOTHER_AVS, BH_SMOOTHER_AVS_ATOMIC } bh_smoother;
typedef enum { BH_LOCAL_FDM_CORRECTED, BH_LOCAL_FDM, BH_LOCAL_EXACT } bh_local_solver;
typedef enum { BH_COARSE_PATCH, BH_COARSE_SMOOTHER } bh_coarse_solver;
typedef enum { BH_STOP_ERROR, BH_STOP_RESIDUAL } bh_stop;
typedef enum { BH_CYCLE_AUTO, BH_CYCLE_V, BH_CYCLE_LEAN } bh_cycle;
typedef enum { BH_START_AUTO, BH_START_ZERO, BH_START_COARSE } bh_start;

/* A column under a 2D plate. This struct will not grow. */
typedef struct {
    double point[2];
    double stiffness; /* force per deflection; INFINITY for a rigid one */
} bh_support;

/* A rectangle that is cut out of a 2D plate. This struct will not grow. */
typedef struct {
    double from[2], to[2];
} bh_opening;

typedef struct bh_map bh_map; /* see maps.h */

enum { BH_MOST_SUPPORTS = 2000 };

/* Called on every rank after each iteration, with the quantity that is compared with tol. */
typedef void (*bh_monitor)(int iteration, double estimate, void *context);

/* Is asked on the caller's thread between the steps of a set-up, a solve, a refinement or a search
 * for modes. Once it returns other than 0 on any rank, the call gives BH_CANCELLED on all. A solver
 * then keeps its data and can solve again. It must not call the library or use a GPU. */
typedef int (*bh_cancel)(void *context);

typedef struct {
    size_t struct_size;      /* set by bh_options_default() */
    int dim;                 /* 2 or 3; default 2 */
    int degree;              /* 2 to 7; default 4 */
    int64_t cells[3];        /* default 16 per direction */
    double size[3];          /* of the box; default 1 */
    double penalty;          /* multiple of k(k+1)/h on inner faces; default 1 */
    double boundary_penalty; /* the same on clamped faces; default 2 */
    double tol;              /* relative; default 1e-8. Full multigrid does not use it. */
    int max_iterations;      /* default 1000 */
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
    double tension;             /* β; negative is compression; default 0 */
    double foundation;          /* α >= 0; default 0 */
    bh_boundary boundary[3][2]; /* per direction, the lower and the upper face; default clamped */
    int device; /* this rank's GPU, modulo the visible ones; default -1: by its rank on the node */
    double gather_below; /* a level of fewer nodes goes to one rank; default 0: the
                            back end's choice */

    bh_cycle cycle; /* default: the V-cycle, or from zero the lean one where it is faster */
    bh_start start; /* default: the coarse levels where that is no slower */

    double origin[3];     /* the box's lower corner; default 0 */
    double poisson_ratio; /* of a 2D plate, for its moments and free edges; default NaN: none */

    bh_launch launch; /* default: graphs on a GPU, unless the timers are on */
    bh_timers timers; /* of each operation; default: on for the CPU, off for a GPU */

    const bh_support *supports; /* bh_create() copies them; default none */
    int64_t support_count;

    double tension_along[3]; /* per direction, added to `tension`; default 0 */

    /* A 2D plate that varies. These need only last until bh_create() returns; default none. */
    const double *breaks[2];      /* cells + 1 rising mesh lines, which overrule origin and size */
    const bh_map *rigidity_map;   /* is multiplied by `rigidity` */
    const bh_map *foundation_map; /* is added to `foundation` */
    const bh_opening *openings;   /* their sides must lie on mesh lines */
    int64_t opening_count;

    bh_equation equation; /* default biharmonic */

    bh_cancel
        cancel; /* default NULL; if any rank has one, each iteration costs one more reduction */
    void *cancel_context;
} bh_options;

/* Local. Fills in the defaults. Always start from it: it records the size of the caller's struct,
 * so that a program keeps working with a library that has more options. */
#define bh_options_default(options) bh_options_default_sized(options, sizeof(bh_options))
BH_API void bh_options_default_sized(bh_options *options, size_t struct_size);

/* Local. Checks the ranges of the options, as bh_create() does first. */
BH_API bh_status bh_options_check(const bh_options *options, bh_error *error);

#endif
