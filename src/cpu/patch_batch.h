/* Residual, local solve and update of LANES patches at once, one per lane. They are all of the same
 * kind in each direction, so coefficients are scalars. The work goes plane by plane, to stay in the
 * first-level cache. */
#ifndef BH_CPU_PATCH_BATCH_H
#define BH_CPU_PATCH_BATCH_H

#include "cpu/edges.h"
#include "cpu/lookahead.h"
#include "fem/tables.h"
#include "lines/patch_lines.h"

#include "cpu/patch_rows.h"

_Static_assert(sizeof(PatchTable) == PATCH_TABLE_SIZE(K) * sizeof(Weight), "see fem/patch_table.c");

enum { PLANE = MODES * MODES, LONG_ROW = NODES + 2 * K };

typedef struct {
    lane masses[NODES + OUTSIDE][MODES], one_twist[NODES][MODES], complete[NODES][MODES];
    lane b[MODES][MODES];
} PlaneFields;

/* The padding keeps the planes of a line in different cache sets. */
enum { PLANE_STRIDE = PLANE + 2 };

typedef struct {
    lane masses[NODES + OUTSIDE][PLANE_STRIDE], one_twist[NODES][PLANE_STRIDE];
    lane complete[NODES][PLANE_STRIDE], b[MODES][PLANE_STRIDE];
} VolumeFields;

typedef struct {
    PlaneFields plane;
    VolumeFields volume;
    lane residual[PLANE * MODES]; /* for exact local solvers, in the order of their inverses */
    real gain[PLANE * MODES];     /* omega over the diagonal; the last direction runs fastest */
    real corner[MODES][MODES];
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
    const CornerTable *corners; /* if the batch is one patch, at a corner between free edges */
    FreeEnds free_ends[2];

    real omega;
    const real *inverse;
    int64_t stride[3], ahead; /* the distance at which rows are prefetched */
    real *x;
    const real *b;
    PatchScratch *scratch;
} Batch;

/* Each step takes a share of the lookahead in proportion to its work. */
LINE void pace(const Batch *batch, int shares) {
    look_ahead(&batch->scratch->ahead, (shares * K * BH_LANE_BYTES + 63) / 64);
}

/* A neighbour that is not there gets the value `absent`. */
STEP void gather_long_row(const PatchLanes *lanes, const bool neighbour[2], const lane *absent,
                          const real *row, int64_t next, lane u[LONG_ROW]) {
    FOR_UNROLLED (j, K) u[j] = u[K + NODES + j] = *absent;
    if (neighbour[0]) gather_row(lanes, row - K, next, u);
    if (neighbour[1]) gather_row(lanes, row + K, next, u + 2 * K);
    if (!neighbour[0] || !neighbour[1]) gather_row(lanes, row, next, u + K);
}

/* With the neighbouring cells. Patches in trains have both. */
LINE void load_long_row(const PatchLanes *lanes, const bool neighbour[2], const lane *absent,
                        const real *row, int64_t next, lane u[LONG_ROW]) {
    if (__builtin_expect(lanes->in_trains, 1)) {
        load_trains(lanes, row - K, LONG_ROW, next, u);
        return;
    }
    lane gathered[LONG_ROW];
    gather_long_row(lanes, neighbour, absent, row, next, gathered);
    FOR_UNROLLED (j, LONG_ROW) u[j] = gathered[j];
}

/* Lines of nodes that leave the patch through a face, a row of the face at a time. */
typedef struct {
    int axis, side, rows;
    const real *face;
    int64_t next_row;
    lane *slope, *curvature; /* MODES for each row */
} Outside;

/* The slope and curvature of a neighbour, taken into the eigenbasis of x. */
STEP void x_outside(const Batch *batch, const Outside *job) {
    PatchAxis x = batch->axis[0], across = batch->axis[job->axis];
    int64_t outwards = (job->side ? 1 : -1) * batch->stride[job->axis];
    int depth = batch->neighbour[job->axis][job->side] ? K : 0;
    int64_t next = job->rows > 1 ? job->next_row : batch->ahead;
    lane centre = batch->centre;
    for (int n = 0; n < job->rows; n++) {
        const real *row = job->face + n * job->next_row;
        lane slope[NODES], curvature[NODES];
        FOR_UNROLLED (j, NODES) slope[j] = curvature[j] = lane_zero();
        FOR_ROLLED (d, depth) {
            lane u[NODES];
            load_row(&batch->lanes, row += outwards, 0, NODES, next, u);
            pace(batch, 1);
            FOR_UNROLLED (j, NODES) add_outside(across, d, u[j] - centre, &slope[j], &curvature[j]);
        }
        transform_line(x, BY_MASS, slope, 1, job->slope + n * MODES, 1);
        transform_line(x, BY_MASS, curvature, 1, job->curvature + n * MODES, 1);
    }
}

/* Fills the plane's fields from the plane of x that starts at an offset from the corner. */
STEP void x_fields(const Batch *batch, int64_t offset) {
    PatchAxis axis = batch->axis[0];
    PlaneFields *out = &batch->scratch->plane;
    const real *plane = batch->x + offset;
    int64_t stride = batch->stride[1];
    for (int j = 0; j < NODES; j++) {
        lane u[LONG_ROW], outside[OUTSIDE] = {0};
        load_long_row(&batch->lanes, batch->neighbour[0], &batch->centre, plane + j * stride,
                      batch->ahead, u);
        pace(batch, 3);
        FOR_UNROLLED (i, LONG_ROW) u[i] -= batch->centre;
        FOR_UNROLLED (d, K) {
            add_outside(axis, d, u[K - 1 - d], &outside[0], &outside[1]);
            add_outside(axis, d, u[K + NODES + d], &outside[2], &outside[3]);
        }
        first_axis_line(axis, u + K, outside,
                        (PatchFields){out->masses[j], out->one_twist[j], out->complete[j], 1});
    }
    for (int side = 1; side >= 0; side--)
        x_outside(batch,
                  &(Outside){1, side, 1, plane + side * 2 * K * stride, 0,
                             out->masses[NODES + 2 * side], out->masses[NODES + 2 * side + 1]});
}

STEP void x_load(const Batch *batch, int64_t offset) {
    PatchAxis axis = batch->axis[0];
    int64_t stride = batch->stride[1];
    for (int j = 0; j < MODES; j++) {
        lane b[MODES];
        load_row(&batch->lanes, batch->b + offset + (j + 1) * stride, 1, MODES, batch->ahead, b);
        pace(batch, 1);
        transform_line(axis, BY_MODE, b, 1, batch->scratch->plane.b[j], 1);
    }
}

STEP void x_update(const Batch *batch, int64_t offset) {
    PatchAxis axis = batch->axis[0];
    for (int j = 0; j < MODES; j++) {
        lane change[MODES];
        pace(batch, 1);
        expand_line(axis, batch->scratch->plane.b[j], 1, change, 1);
        add_to_row(&batch->lanes, 1, change, batch->x + offset + (j + 1) * batch->stride[1]);
    }
}

/* Where a mode of line n along the last direction stands in an inverse. */
LINE int inverse_index(int last_axis, int n, int mode) {
    return last_axis == 1 ? n * MODES + mode : n % MODES * PLANE + n / MODES + mode * MODES;
}

STEP void solve_exactly(const Batch *batch, int a, int lines, lane *b, int stride) {
    int size = lines * MODES;
    for (int n = 0; n < lines; n++) {
        const real *row = batch->inverse + inverse_index(a, n, 0) * size;
        int next_row = (inverse_index(a, n, 1) - inverse_index(a, n, 0)) * size;
        lane solution[MODES];
        clear_modes(solution);
        for (int s = 0; s < size; s++)
            FOR_UNROLLED (i, MODES)
                solution[i] += row[i * next_row + s] * batch->scratch->residual[s];
        FOR_UNROLLED (i, MODES) solution[i] *= batch->omega;
        expand_line(batch->axis[a], solution, 1, b + n, stride);
    }
}

/* The last direction, whose lines lie side by side: from the fields to the local solution, which
 * replaces b. */
STEP void solve_lines(const Batch *batch, int a, int lines, PatchFields in, lane *b) {
    PatchAxis axis = batch->axis[a];
    const real *gain = batch->scratch->gain;
    for (int n = 0; n < lines; n++, gain += MODES) {
        lane product[MODES], residual[MODES], solution[MODES];
        clear_modes(product);
        pace(batch, 3);
        if (!batch->skip_residual) {
            PatchFields line = {in.masses + n, in.one_twist + n, in.complete + n, in.stride};
            later_axis_line(axis, true, line, line.masses + NODES * in.stride, in.stride,
                            (PatchFields){NULL, NULL, product, 1});
            if (value_of(axis.half->foundation) !=
                0) { /* the only term that sees the centre's value */
                Weight weight = axis.half->foundation * batch->axis[0].half->of[n % MODES].integral;
                if (a == 2) weight *= batch->axis[1].half->of[n / MODES].integral;
                FOR_UNROLLED (i, MODES)
                    product[i] += weight * axis.half->of[i].integral * batch->centre;
            }
            if (__builtin_expect(batch->corners != NULL, 0))
                FOR_UNROLLED (i, MODES) product[i] += batch->scratch->corner[n][i];
        }
        transform_line(axis, BY_MODE, b + n, in.stride, residual, 1);
        FOR_UNROLLED (i, MODES) residual[i] -= product[i];
        if (batch->inverse) {
            FOR_UNROLLED (i, MODES) batch->scratch->residual[inverse_index(a, n, i)] = residual[i];
            continue;
        }
        FOR_UNROLLED (i, MODES) solution[i] = residual[i] * gain[i];
        expand_line(axis, solution, 1, b + n, in.stride);
    }
    if (batch->inverse) solve_exactly(batch, a, lines, b, in.stride);
}

static void smooth_batch_2d(const Batch *batch) {
    PlaneFields *plane = &batch->scratch->plane;
    if (!batch->skip_residual) x_fields(batch, 0);
    if (!batch->skip_residual && batch->corners)
        find_corner_terms(batch->corners, batch->free_ends, batch->x + batch->lanes.corner[0],
                          batch->centre[0], batch->scratch->corner);
    x_load(batch, 0);
    PatchFields fields = {plane->masses[0], plane->one_twist[0], plane->complete[0], MODES};
    solve_lines(batch, 1, MODES, fields, plane->b[0]);
    x_update(batch, 0);
}

STEP void y_fields(const Batch *batch, int z) {
    PatchAxis axis = batch->axis[1];
    PlaneFields *in = &batch->scratch->plane;
    VolumeFields *out = &batch->scratch->volume;
    for (int i = 0; i < MODES; i++) {
        pace(batch, 3);
        later_axis_line(
            axis, false,
            (PatchFields){in->masses[0] + i, in->one_twist[0] + i, in->complete[0] + i, MODES},
            in->masses[NODES] + i, MODES,
            (PatchFields){out->masses[z] + i, out->one_twist[z] + i, out->complete[z] + i, MODES});
    }
}

STEP void y_outside(PatchAxis axis, const lane *in, lane *out) {
    for (int i = 0; i < MODES; i++) transform_line(axis, BY_MASS, in + i, MODES, out + i, MODES);
}

STEP void y_load(PatchAxis axis, const lane *in, lane *out) {
    for (int i = 0; i < MODES; i++) transform_line(axis, BY_MODE, in + i, MODES, out + i, MODES);
}

STEP void y_expand(PatchAxis axis, const lane *in, lane *out) {
    for (int i = 0; i < MODES; i++) expand_line(axis, in + i, MODES, out + i, MODES);
}

static void volume_fields(const Batch *batch) {
    PlaneFields *plane = &batch->scratch->plane;
    for (int z = 0; z < NODES; z++) {
        x_fields(batch, z * batch->stride[2]);
        y_fields(batch, z);
    }
    for (int side = 0; side < 2; side++) {
        const real *face = batch->x + side * 2 * K * batch->stride[2];
        x_outside(batch, &(Outside){2, side, NODES, face, batch->stride[1], plane->masses[0],
                                    plane->complete[0]});
        lane(*outside)[PLANE_STRIDE] = batch->scratch->volume.masses + NODES + 2 * side;
        y_outside(batch->axis[1], plane->masses[0], outside[0]);
        y_outside(batch->axis[1], plane->complete[0], outside[1]);
    }
}

static void smooth_batch_3d(const Batch *batch) {
    PlaneFields *plane = &batch->scratch->plane;
    VolumeFields *volume = &batch->scratch->volume;
    if (!batch->skip_residual) volume_fields(batch);
    for (int z = 0; z < MODES; z++) {
        x_load(batch, (z + 1) * batch->stride[2]);
        y_load(batch->axis[1], plane->b[0], volume->b[z]);
    }
    PatchFields fields = {volume->masses[0], volume->one_twist[0], volume->complete[0],
                          PLANE_STRIDE};
    solve_lines(batch, 2, PLANE, fields, volume->b[0]);
    for (int z = 0; z < MODES; z++) {
        y_expand(batch->axis[1], volume->b[z], plane->b[0]);
        x_update(batch, (z + 1) * batch->stride[2]);
    }
}

static void fill_gain(const Batch *batch, int dim) {
    const SymmetricPatchTable *x = batch->axis[0].half, *y = batch->axis[1].half;
    const SymmetricPatchTable *last = batch->axis[dim - 1].half;
    for (int n = 0; n < (dim == 2 ? MODES : PLANE); n++) {
        Weight bend = x->of[n % MODES].bend, twist = x->of[n % MODES].twist;
        if (dim == 3) {
            bend += y->of[n / MODES].bend + twist * y->of[n / MODES].twist;
            twist += y->of[n / MODES].twist;
        }
        for (int i = 0; i < MODES; i++)
            batch->scratch->gain[n * MODES + i] =
                batch->omega / value_of(bend + last->of[i].bend + twist * last->of[i].twist);
    }
}

/* The last step in choosing the kinds of patch. */
static void prepare_batch(Batch *batch, const Operator *matrix, int kinds) {
    batch->inverse = matrix->inverse[kinds];
    for (int a = 0; matrix->corners.device && a < 2; a++) {
        PatchKind kind = kind_along(kinds, a);
        batch->free_ends[a] =
            (FreeEnds){a, kind, batch->stride[a], free_node(&matrix->mesh, a, kind, 0),
                       free_node(&matrix->mesh, a, kind, 1)};
    }
    bool at_corner = matrix->corners.device && has_free_end(batch->free_ends[0]) &&
                     has_free_end(batch->free_ends[1]);
    batch->corners = at_corner ? matrix->corners.device : NULL;
    fill_gain(batch, matrix->mesh.dim);
}

#endif
