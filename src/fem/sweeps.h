/* Sum factorization on the host: between the nodes of a box of cells and samples in each cell.
 * A value's rounding does not depend on its place in the box. */
#ifndef BH_FEM_SWEEPS_H
#define BH_FEM_SWEEPS_H

#include "base/axis.h"
#include "fem/basis.h"

/* Sweeps work on this many values at once, and so reach up to that far beyond their arrays. */
enum { SWEEP_LANES = 8 };

/* Linear functionals on the degree + 1 nodes of each of a row of cells: the same `count` in each.
 * The missing direction of a 2D mesh has degree 0. */
typedef struct {
    int degree, count, cells;
    double weight[MAX_POINTS][MAX_NODES];
    /* Between uneven lines, a cell's weights are those times a power of its relative width. */
    const Axis *uneven;
    int64_t first_cell;
    int power;
    bool discontinuous; /* its cells share no nodes */
} Sampling;

/* For a direction that is missing, or that a function does not span. */
static inline Sampling no_sampling(void) {
    return (Sampling){.count = 1, .cells = 1, .weight = {{1}}};
}

/* A dense array, with x fastest. */
typedef struct {
    const double *values;
    int extent[3];
} Block;

/* Other values, with another extent in one direction. */
static inline Block block_like(Block block, int axis, int extent, const double *values) {
    block.values = values;
    block.extent[axis] = extent;
    return block;
}

/* A block seen along one direction: `lines` of `length` rows, each of `width` values. */
typedef struct {
    int width, length, lines;
} BlockLines;

static inline BlockLines block_lines(const int extent[3], int axis) {
    BlockLines along = {1, extent[axis], 1};
    FOR_AXES (a) {
        if (a < axis) along.width *= extent[a];
        if (a > axis) along.lines *= extent[a];
    }
    return along;
}

/* Both sweep one direction into `out`, or return `in` if that direction is missing. The second is
 * the transpose of the first. */
Block bh_sweep_to_samples(const Sampling *sampling, int axis, Block in, double *out);
Block bh_sweep_to_nodes(const Sampling *sampling, int axis, Block in, double *out);

/* Takes degree + 2 samples a cell in the mesh's last direction, and stores none of them. Instead it
 * sums weights[q] * (sample - target)^2 along that direction, whose extent becomes 1. Its lines
 * must be even. */
Block bh_sweep_to_squares(const Sampling *sampling, int axis, Block in, const double *targets,
                          const double *weights, double *out);

#endif
