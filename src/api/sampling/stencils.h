/* One direction of a grid of points: where they lie in the mesh, and the weights of the nodes. */
#ifndef BH_API_SAMPLING_STENCILS_H
#define BH_API_SAMPLING_STENCILS_H

#include "api/solver.h"

/* A point on a face belongs to the cell above it, and what jumps needs the one below too. */
typedef struct {
    int64_t cell;
    wide position;
    bool on_inner_face;
} AxisPlace;

/* Fails for a coordinate outside the box. */
bh_status bh_place_on_axis(const Mesh *mesh, int axis, double x, AxisPlace *place, bh_error *error);

typedef struct {
    int first_node, nodes; /* counted from the run's first cell */
    double weight[2 * MAX_NODES];
    /* The rest is for a plate that varies. */
    int point;         /* counted from the run's first */
    int64_t cell;      /* whose polynomial it reads */
    int64_t around[2]; /* the first cell that touches the point, and the one past the last */
} Stencil;

/* Consecutive points that are few and close enough for a tile, with one derivative at each. On a
 * plate that varies, a point on a face has a stencil for each side, since their factors differ. */
typedef struct {
    int64_t first_point, first_cell, end_cell;
    int points, stencils;
    Stencil stencil[TILE_POINTS];
} Run;

/* The longest run that starts with x[first] and ends before x[end]. All are in the box. */
void bh_make_run(const bh_solver *solver, int axis, int derivative, const double *x, int64_t first,
                 int64_t end, Run *run);

/* Takes one direction of a block from the nodes of the run's cells to its stencils. */
Block bh_sweep_run(const Run *run, int axis, Block in, double *out);

#endif
