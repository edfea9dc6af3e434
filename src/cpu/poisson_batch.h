/* The solves of LANES of Poisson's patches at once, one per lane. They are all of the same kind in
 * each direction, so coefficients are scalars. The work goes plane by plane, to stay in the
 * first-level cache. */
#ifndef BH_CPU_POISSON_BATCH_H
#define BH_CPU_POISSON_BATCH_H

#include "cpu/kernels.h"
#include "cpu/lookahead.h"
#include "fem/poisson_tables.h"
#include "lines/poisson_cell_lines.h"
#include "lines/poisson_patch_lines.h"

#include "cpu/patch_rows.h"

_Static_assert(sizeof(PatchTable) == POISSON_PATCH_TABLE_SIZE(K) * sizeof(Weight),
               "see fem/poisson_tables.c");

/* The padding keeps the planes of a line in different cache sets. */
enum { PLANE = NODES * NODES, PLANE_STRIDE = PLANE + 1, FACE_ROW = OUTSIDE * NODES + 1 };

/* The neighbours across one direction, by the slower of the other two directions. Each row has the
 * OUTSIDE lines along the faster one. */
typedef lane Faces[NODES][FACE_ROW];

typedef struct {
    lane plane[NODES][NODES], volume[NODES][PLANE_STRIDE];
    Faces faces[3];
    real gain[PLANE * MODES]; /* omega over the eigenvalue; the last direction runs fastest */
    PatchTable table[3];
    Lookahead ahead;
} PatchScratch;

_Static_assert(sizeof(PatchScratch) <= SCRATCH_BYTES, "the scratch memory is too small");

typedef struct {
    lane centre; /* x at the patches' vertices */
    PatchLanes lanes;

    PatchAxis axis[3];
    bool neighbour[3][2]; /* whether there is a cell beyond that end */
    bool skip_residual;

    real omega;
    int64_t stride[3], ahead; /* the distance at which rows are prefetched */
    real *x;
    const real *b;
    PatchScratch *scratch;
} Batch;

/* Each step takes a share of the lookahead in proportion to its work. */
LINE void pace(const Batch *batch, int shares) {
    look_ahead(&batch->scratch->ahead, (shares * CELL_STRIDE * BH_LANE_BYTES + 63) / 64);
}

/* The neighbours across x, for the plane that starts at an offset from the corner. */
STEP void x_sides(const Batch *batch, int64_t offset, lane *out) {
    int64_t stride = batch->stride[1];
    for (int y = 0; y < NODES; y++) {
        const real *row = batch->x + offset + y * stride;
        pace(batch, 1);
        FOR_UNROLLED (side, 2) {
            lane u[CELL_STRIDE], value = lane_zero(), slope = value;
            if (batch->neighbour[0][side]) {
                load_row(&batch->lanes, row + (side ? CELL_STRIDE : -CELL_STRIDE),
                         side * CELL_STRIDE, CELL_STRIDE, side ? 0 : batch->ahead, u);
                value = u[side ? 0 : K];
                FOR_UNROLLED (d, K)
                    slope =
                        add_to_slope(batch->axis[0], d, u[side ? 1 + d : K - 1 - d], value, slope);
            }
            out[(side * PER_SIDE + SIDE_VALUE) * NODES + y] = value - batch->centre;
            out[(side * PER_SIDE + SIDE_SLOPE) * NODES + y] = slope;
        }
    }
}

/* Trains sum over the depth before they transpose. */
LINE void trace_trains(const Batch *batch, int a, const real *row, int64_t outwards, lane *value,
                       lane *slope) {
    enum { COUNT = (NODES + PIECE - 1) / PIECE, AT_ONCE = 2 };
    int64_t next = a == 2 ? batch->stride[1] : batch->ahead;
    FOR_UNROLLED (turn, (COUNT + AT_ONCE - 1) / AT_ONCE) {
        int first = turn * AT_ONCE, todo = COUNT - first < AT_ONCE ? COUNT - first : AT_ONCE;
        lane on_face[PIECE][AT_ONCE], sum[PIECE][AT_ONCE];
        FOR_UNROLLED (i, PIECE) {
            load_train(resolved(row + batch->lanes.corner[i] + first * PIECE), todo, on_face[i]);
            FOR_UNROLLED (p, todo) sum[i][p] = lane_zero();
            if (turn == 0) fetch_train(row + batch->lanes.corner[i] + next);
        }
        FOR_ROLLED (d, K) {
            FOR_UNROLLED (i, PIECE) {
                lane u[AT_ONCE];
                const real *deeper = row + (d + 1) * outwards + batch->lanes.corner[i];
                if (turn == 0) fetch_train(deeper + next);
                load_train(resolved(deeper + first * PIECE), todo, u);
                FOR_UNROLLED (p, todo)
                    sum[i][p] = add_to_slope(batch->axis[a], d, u[p], on_face[i][p], sum[i][p]);
            }
        }
        FOR_UNROLLED (p, todo) {
            lane square[2][PIECE], turned[2][PIECE];
            FOR_UNROLLED (i, PIECE) square[0][i] = on_face[i][p], square[1][i] = sum[i][p];
            FOR_UNROLLED (f, 2) transpose_pieces(square[f], turned[f]);
            FOR_UNROLLED (j, PIECE) {
                int node = (first + p) * PIECE + j;
                if (node < NODES)
                    value[node] = turned[0][j] - batch->centre, slope[node] = turned[1][j];
            }
        }
    }
}

/* Patches that are not in trains, or have no neighbour there. */
STEP void trace_others(const Batch *batch, int a, const real *row, int64_t outwards, lane *value,
                       lane *slope) {
    FOR_UNROLLED (j, NODES) value[j] = slope[j] = lane_zero();
    if (row) gather_row(&batch->lanes, row, outwards, value);
    for (int d = 0; row && d < K; d++) {
        lane u[NODES];
        gather_row(&batch->lanes, row + (d + 1) * outwards, outwards, u);
        FOR_UNROLLED (j, NODES)
            slope[j] = add_to_slope(batch->axis[a], d, u[j], value[j], slope[j]);
    }
    FOR_UNROLLED (j, NODES) value[j] -= batch->centre;
}

/* The neighbours across y or z, beside the row that starts at an offset from the corner. Their
 * lines go into the eigenbasis of x. */
STEP void row_sides(const Batch *batch, int a, int64_t offset, lane *out) {
    for (int side = 0; side < 2; side++) {
        int64_t outwards = side ? batch->stride[a] : -batch->stride[a];
        const real *row = batch->x + offset + (side ? NODES : 1) * outwards;
        lane *value = out + side * PER_SIDE * NODES, *slope = value + NODES;
        pace(batch, 2);
        if (batch->lanes.in_trains && batch->neighbour[a][side])
            trace_trains(batch, a, row, outwards, value, slope);
        else
            trace_others(batch, a, batch->neighbour[a][side] ? row : NULL, outwards, value, slope);
    }
    FOR_ROLLED (f, OUTSIDE)
        transform_line(batch->axis[0], OF_FUNCTION, out + f * NODES, 1, NULL, 0, out + f * NODES,
                       1);
}

STEP void weigh_lines(const Batch *batch, lane *first, int lines, int next, int stride) {
    FOR_ROLLED (n, lines) weigh_by_mass(batch->axis[0], first + n * next, stride);
}

/* From a plane of b to the scratch's plane, along x. `sides` is a row of Faces. */
STEP void x_load(const Batch *batch, int64_t offset, const lane *sides) {
    int64_t stride = batch->stride[1];
    for (int y = 0; y < NODES; y++) {
        lane b[NODES], *out = batch->scratch->plane[y];
        load_row(&batch->lanes, batch->b + offset + y * stride, 0, NODES, batch->ahead, b);
        pace(batch, 1);
        transform_line(batch->axis[0], OF_LOAD_AND_SIDES, b, 1, sides + y, NODES, out, 1);
    }
}

/* From the scratch's plane, along y. */
STEP void y_load(const Batch *batch, const lane *sides, lane *out) {
    for (int i = 0; i < MODES; i++) {
        pace(batch, 1);
        transform_line(batch->axis[1], OF_LOAD_AND_SIDES, batch->scratch->plane[0] + i, NODES,
                       sides + i, NODES, out + i, MODES);
    }
}

/* NODES lines along the last direction, which lie side by side: from the load to the solution. */
LINE void solve_lines(const Batch *batch, int a, const lane *sides, const real *gain, lane *line,
                      int stride) {
    for (int i = 0; i < MODES; i++) {
        lane modes[MODES];
        pace(batch, 2);
        transform_line(batch->axis[a], OF_LOAD_AND_SIDES, line + i, stride, sides + i, NODES, modes,
                       1);
        expand_line(batch->axis[a], modes, 1, gain + i * MODES, lane_zero(), line + i, stride);
    }
}

STEP void y_expand(const Batch *batch, const lane *in) {
    for (int i = 0; i < MODES; i++) {
        pace(batch, 1);
        expand_line(batch->axis[1], in + i, MODES, NULL, lane_zero(), batch->scratch->plane[0] + i,
                    NODES);
    }
}

STEP void x_update(const Batch *batch, int64_t offset) {
    real kept = batch->skip_residual ? 1 : 1 - batch->omega;
    lane centre = batch->skip_residual ? lane_zero() : batch->omega * batch->centre;
    for (int y = 0; y < NODES; y++) {
        lane solution[NODES];
        pace(batch, 1);
        expand_line(batch->axis[0], batch->scratch->plane[y], 1, NULL, centre, solution, 1);
        real *row = batch->x + offset + y * batch->stride[1];
        if (kept == 0 && batch->lanes.in_trains)
            store_row(&batch->lanes, solution, row);
        else
            add_to_row(&batch->lanes, kept, solution, row);
    }
}

static void smooth_batch_2d(const Batch *batch) {
    PatchScratch *s = batch->scratch;
    if (!batch->skip_residual) {
        x_sides(batch, 0, s->faces[0][0]);
        weigh_lines(batch, s->faces[0][0], OUTSIDE, NODES, 1);
        row_sides(batch, 1, 0, s->faces[1][0]);
    }
    x_load(batch, 0, s->faces[0][0]);
    solve_lines(batch, 1, s->faces[1][0], s->gain, s->plane[0], NODES);
    x_update(batch, 0);
}

STEP void z_sides_along_y(const Batch *batch) {
    lane *line = batch->scratch->faces[2][0];
    for (int n = 0; n < OUTSIDE * NODES; n++, line++)
        transform_line(batch->axis[1], OF_FUNCTION, line, FACE_ROW, NULL, 0, line, FACE_ROW);
}

/* Leaves each face in the eigenbasis of the directions before its own, and weighed by the masses of
 * those after it. */
static void find_faces(const Batch *batch) {
    Faces *faces = batch->scratch->faces;
    for (int y = 0; y < NODES; y++) row_sides(batch, 2, y * batch->stride[1], faces[2][y]);
    z_sides_along_y(batch);
    for (int z = 0; z < NODES; z++) {
        x_sides(batch, z * batch->stride[2], faces[0][z]);
        weigh_lines(batch, faces[0][z], OUTSIDE, NODES, 1);
        row_sides(batch, 1, z * batch->stride[2], faces[1][z]);
    }
    for (int a = 0; a < 2; a++) weigh_lines(batch, faces[a][0], OUTSIDE * NODES, 1, FACE_ROW);
}

static void smooth_batch_3d(const Batch *batch) {
    PatchScratch *s = batch->scratch;
    if (!batch->skip_residual) find_faces(batch);
    for (int z = 0; z < NODES; z++) {
        x_load(batch, z * batch->stride[2], s->faces[0][z]);
        y_load(batch, s->faces[1][z], s->volume[z]);
    }
    for (int j = 0; j < MODES; j++)
        solve_lines(batch, 2, s->faces[2][j], s->gain + j * PLANE, s->volume[0] + j * MODES,
                    PLANE_STRIDE);
    for (int z = 0; z < NODES; z++) {
        y_expand(batch, s->volume[z]);
        x_update(batch, z * batch->stride[2]);
    }
}

/* The last step in choosing the kinds of patch. */
static void prepare_batch(Batch *batch, const Operator *matrix, int kinds) {
    (void)kinds;
    int dim = matrix->mesh.dim;
    PatchScratch *s = batch->scratch;
    for (int a = 0; batch->skip_residual && a < dim; a++)
        __builtin_memset(s->faces[a], 0, (dim == 2 ? 1 : NODES) * sizeof s->faces[a][0]);
    for (int n = 0; n < (dim == 2 ? MODES : PLANE); n++) {
        real others = value_of(batch->axis[0].half->eigenvalue[n % MODES]);
        if (dim == 3) others += value_of(batch->axis[1].half->eigenvalue[n / MODES]);
        for (int i = 0; i < MODES; i++)
            s->gain[n * MODES + i] =
                batch->omega / (others + value_of(batch->axis[dim - 1].half->eigenvalue[i]));
    }
}

#endif
