/* The arguments of a back end's kernels. */
#ifndef BH_BACKEND_JOBS_H
#define BH_BACKEND_JOBS_H

#include "backend/vector.h"
#include "base/patches.h"
#include "base/region.h"

/* Read-only data, with a copy in the back end's memory. On the CPU the two are the same. */
typedef struct {
    const void *host, *device;
} Table;

/* The patches of a plate that varies that are solved exactly. */
typedef struct {
    Box patches;
    Table choice;   /* int32_t per patch, x fastest: its inverse, or -1. NULL if none has one. */
    Table inverses; /* real[][n][n], on the n = (2k - 1)^2 inner nodes, x fastest; symmetric */
} ExactPatches;

static inline int64_t exact_patch_index(const ExactPatches *exact, int64_t x, int64_t y) {
    return (y - exact->patches.lo[1]) * box_extent(exact->patches, 0) + x - exact->patches.lo[0];
}

/* The types are those of lines/varying_lines.h and lines/varying_solver.h. */
typedef struct {
    Box cells; /* that the tables cover */
    bool has_area_terms;
    Table coefficients,
        intervals[2]; /* Coefficients per cell, x fastest; an Interval per column and row */
    Table basis_of[2], bases[2]; /* int32_t per vertex, which chooses an Eigenbasis */
} VaryingTables;

/* A level's matrix, without its scale (fem/form.h), in one precision. */
typedef struct {
    Mesh mesh;
    Real real;
    Table cell;           /* CellTable[dim], or a VaryingTable */
    Table patch;          /* PatchTable[dim][PATCH_KINDS] */
    Table edges, corners; /* an EdgeTable and a CornerTable; NULL where there are no such terms */
    /* For exact local solvers, in the back end's memory: by combination of kinds, the inverse of
     * the patch's matrix in its eigenbasis, where y runs fastest, then z, then x. Else NULL. */
    const void *inverse[KIND_COMBINATIONS];
    VaryingTables varying;
    ExactPatches exact;
} Operator;

enum { WEIGHT_ROW = MAX_DEGREE + 1 };

/* Interpolation along one direction, to the fine nodes first_node + i for 0 <= i < nodes. The
 * first and the last coarse cell hold none, and stand for the outer cells at open ends. */
typedef struct {
    int64_t first_node, nodes, first_cell;
    Table cell;      /* int32_t[i]: the coarse cell that holds the node, less first_cell */
    Table start;     /* int32_t[cell], and one more: the first i in that coarse cell */
    Table by_node;   /* real[i][WEIGHT_ROW]: the weights of the coarse cell's nodes */
    Table by_weight; /* real[degree + 1][nodes]: the same, transposed */
} Interpolation;

typedef struct {
    int dim, degree;
    Interpolation axis[3];
    bool discontinuous;
} Transfer;

/* x += omega * (local solution) on every patch of a colour within `patches`. */
typedef struct {
    const Operator *matrix;
    Vector *x;
    const Vector *b; /* stores the same nodes as x */
    BoxList patches;
    int colour; /* EVERY_COLOUR needs skip_residual, and adds atomically */
    double omega;
    bool skip_residual; /* solve for b itself: x is zero, or b is a residual already */
} Smoothing;

/* x += step * p and r -= step * q, in double; then rounded = scale * r in its own precision. */
typedef struct {
    Vector *x, *r, *rounded;
    const Vector *p, *q;
    double step, scale;
} Update;

/* a = b + scale * c, on arrays in the back end's memory. */
typedef struct {
    double *a;
    const double *b, *c;
    double scale;
    int64_t count;
} Triad;

typedef struct {
    const Region *regions; /* in the back end's memory */
    int count;
    int64_t values;
} RegionList;

#endif
