/* Part of biharm.h. Reports. All are local; the pointers live as long as the solver. */
#ifndef BIHARM_REPORTS_H
#define BIHARM_REPORTS_H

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
    bh_cycle cycle;        /* for the present data and never auto, like the next */
    bh_start start;
    int graphs; /* cycles are replayed as graphs; a solve can end that, with a note */
    int timers; /* each operation is timed */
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
    double seconds; /* NaN if the timers are off */
    int64_t calls;
    int64_t messages, bytes; /* sent to other ranks */
} bh_timing;

/* A lower-case word, such as "smooth". NULL past the last operation. */
BH_API const char *bh_operation_name(bh_operation operation);

/* NULL past the last level or operation. */
BH_API const bh_timing *bh_get_timing(const bh_solver *solver, int level, bh_operation operation);

#endif
