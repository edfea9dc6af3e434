/* The kernels of one degree, precision and instruction set. Each runs on one thread, with that
 * thread's scratch memory; cpu/stencils.c shares out the work. */
#ifndef BH_CPU_KERNELS_H
#define BH_CPU_KERNELS_H

#include "backend/jobs.h"

enum { SCRATCH_BYTES = 4 << 20 };

enum { TRANSFER_TILE_X = 2048 }; /* nodes */

typedef struct {
    /* On a tile of cells, no larger than apply_tile[dim - 2] in x and y. */
    int apply_tile[2][2];
    void (*apply)(const Operator *matrix, Box cells, const Vector *x, const Vector *b, Vector *y,
                  void *scratch);
    /* On one of `parts` shares of the patches. */
    void (*smooth)(const Smoothing *smoothing, int part, int parts, void *scratch);
    /* On a tile of nodes. */
    void (*prolongate)(const Transfer *transfer, Box nodes, const Vector *coarse, Vector *fine,
                       void *scratch);
    void (*restrict_to)(const Transfer *transfer, Box nodes, double factor, const Vector *fine,
                        Vector *coarse, void *scratch);
} Kernels;

/* One of `count` shares of a job. */
typedef struct {
    int index, count;
    void *scratch;
} Part;

/* For a plate that varies. */
typedef struct {
    void (*apply)(const Operator *matrix, Box cells, const Vector *x, const Vector *b, Vector *y,
                  Part part);
    void (*smooth)(const Smoothing *smoothing, Part part);
} VaryingKernels;

/* Vector operations on one row of nodes; the arguments are those of the Backend's. */
typedef struct {
    void (*combine)(int64_t count, double a, const void *x, Real x_real, double b, void *y,
                    Real y_real);
    void (*dots)(int64_t count, Real real, const void *x, const void *y, const double *z,
                 double sums[2]);
    void (*update)(int64_t count, const Update *update, double *x, double *r, const double *p,
                   const double *q, void *rounded, double sums[2]);
} RowKernels;

typedef struct {
    double (*multiply_add)(Real real, int64_t rounds); /* returns its flops */
    void (*triad)(const Triad *triad, int64_t begin, int64_t end);
} PeakKernels;

typedef struct {
    const char *name;
    const RowKernels *rows;
    const PeakKernels *peaks;
    const Kernels *single[2][MAX_DEGREE + 1], *doubled[2][MAX_DEGREE + 1]; /* C0, then Poisson's */
    const VaryingKernels *varying_single[MAX_DEGREE + 1], *varying_doubled[MAX_DEGREE + 1];
} InstructionSet;

#define KERNELS_NAME_(set, degree, bytes) bh_kernels_##set##_##degree##_##bytes
#define KERNELS_NAME(set, degree, bytes) KERNELS_NAME_(set, degree, bytes)
#define POISSON_KERNELS_NAME_(set, degree, bytes) bh_poisson_kernels_##set##_##degree##_##bytes
#define POISSON_KERNELS_NAME(set, degree, bytes) POISSON_KERNELS_NAME_(set, degree, bytes)
#define VARYING_KERNELS_NAME_(set, degree, bytes) bh_varying_kernels_##set##_##degree##_##bytes
#define VARYING_KERNELS_NAME(set, degree, bytes) VARYING_KERNELS_NAME_(set, degree, bytes)
#define ROW_KERNELS_NAME_(set) bh_row_kernels_##set
#define ROW_KERNELS_NAME(set) ROW_KERNELS_NAME_(set)
#define PEAK_KERNELS_NAME_(set) bh_peak_kernels_##set
#define PEAK_KERNELS_NAME(set) PEAK_KERNELS_NAME_(set)

#endif
