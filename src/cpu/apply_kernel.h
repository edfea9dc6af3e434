/* The operator on a tile. Lines along y take their lanes from a row as it lies in memory. Rows are
 * then transposed for the lines along x. In 3D a tile is a column, whose lines along z advance
 * together by a cell at a time, so that no plane is worked on twice. */
#ifndef BH_CPU_APPLY_KERNEL_H
#define BH_CPU_APPLY_KERNEL_H

#include "cpu/kernels.h"
#include "cpu/lookahead.h"
#include "cpu/transpose.h"
#include "fem/tables.h"
#include "lines/cell_lines.h"

_Static_assert(sizeof(CellTable) == CELL_TABLE_SIZE(K) * sizeof(real), "see fem/cell_table.c");

/* The largest tiles, in cells. Their scratch memory about fills a second-level cache. */
enum {
    TILE_X_2D = 384 / K,
    TILE_Y_2D = 256 / BH_REAL_BYTES / K,
    TILE_X_3D = 768 / BH_REAL_BYTES / K,
    TILE_Y_3D = K * BH_REAL_BYTES <= 16 && K < 4 ? 16 : 8,
};

#define VECTORS_FOR(nodes) (((nodes) + LANES - 1) / LANES)

/* Room for a tile and its stencil. An odd number of vectors per row avoids cache set conflicts. */
enum {
    STRIPS = VECTORS_FOR((TILE_X_2D + 3) * K + 1) | 1,
    GROUPS_3D = VECTORS_FOR(TILE_Y_3D * K),
    GROUPS = VECTORS_FOR((TILE_Y_2D > TILE_Y_3D ? TILE_Y_2D : TILE_Y_3D) * K),
    COLUMNS = TILE_X_3D * K | 1,
};

_Static_assert(TILE_X_3D <= TILE_X_2D, "the rows are too short");

/* A layer of cells after y and x. A group is LANES rows. */
typedef lane Layer[GROUPS_3D][FIELDS][K + 1][COLUMNS];

/* A LineState without the carries that the last axis leaves alone. */
typedef struct {
    Shape shape;
    lane upper_slope, upper_curvature;
    FaceLoads below;
    Carry carry;
} ColumnState;

typedef struct {
    lane after_y[FIELDS][GROUPS * LANES + 1];
    lane columns[GROUPS][FIELDS][STRIPS * LANES + 1];
    lane result[K][STRIPS * LANES + 1];
    lane rows[LANES][STRIPS];
    Layer layers[2];
    ColumnState states[GROUPS_3D][COLUMNS];
    Lookahead ahead;
} ApplyScratch;

_Static_assert(sizeof(ApplyScratch) <= SCRATCH_BYTES, "the scratch memory is too small");

#define REALS_IN(array) (sizeof(array) / BH_REAL_BYTES)

typedef struct {
    const CellTable *table;
    const Mesh *mesh;
    Box cells, read, written; /* the last two are nodes */
    int groups;
    const Vector *x, *b;
    Vector *y;
    ApplyScratch *scratch;
} ApplyTile;

LINE Line tile_line(const ApplyTile *tile, int axis) {
    return (Line){.first = tile->cells.lo[axis],
                  .cells = tile->mesh->cells[axis],
                  .count = (int)box_extent(tile->cells, axis)};
}

LINE void sweep_line(const ApplyTile *tile, int axis, AxisTurn turn, const Line *line) {
    LineState state = start_line();
    for (int c = first_step(line); c < line->count; c++) {
        look_ahead(&tile->scratch->ahead, K);
        advance_line(tile->table + axis, turn, line, c, c, line->in + (c + 1) * K * line->in_stride,
                     &state);
    }
}

/* From plane z of x to the scratch's columns. */
static void apply_along_y(const ApplyTile *tile, int64_t z) {
    ApplyScratch *s = tile->scratch;
    Line line = tile_line(tile, 1);
    const real *row =
        (const real *)tile->x->data + vector_index(tile->x, tile->read.lo[0], K * line.first, z);
    line.in_stride = vector_stride(tile->x, 1);
    line.out = (real *)s->after_y;
    line.out_stride = LANES;
    line.out_field = REALS_IN(s->after_y[0]);
    for (int x = 0; x < box_extent(tile->read, 0); x += LANES) {
        line.in = row + x;
        sweep_line(tile, 1, FIRST_AXIS, &line);
        for (int group = 0; group < tile->groups; group++)
            for (int f = 0; f < FIELDS; f++)
                transpose_square((real *)&s->after_y[f][group * LANES], LANES,
                                 &s->columns[group][f][x], 1);
    }
}

LINE void apply_along_x(const ApplyTile *tile, AxisTurn turn, int group, lane *out,
                        int64_t out_field) {
    ApplyScratch *s = tile->scratch;
    Line line = tile_line(tile, 0);
    line.in = (real *)&s->columns[group][0][K * line.first - tile->read.lo[0]];
    line.in_stride = line.out_stride = LANES;
    line.in_field = REALS_IN(s->columns[0][0]);
    line.out = (real *)out;
    line.out_field = out_field;
    sweep_line(tile, 0, turn, &line);
}

LINE lane result_at(const real *row, const real *b, int64_t i) {
    return b ? lane_load(b + i) - lane_load(row + i) : lane_load(row + i);
}

/* The last vector of a row overlaps the one before it. */
LINE void write_row(const real *row, const real *b, int64_t count, real *out) {
    if (count < LANES) {
        for (int64_t i = 0; i < count; i++) out[i] = b ? b[i] - row[i] : row[i];
        return;
    }
    for (int64_t i = 0; i < count - LANES; i += LANES) lane_store(out + i, result_at(row, b, i));
    lane_store(out + count - LANES, result_at(row, b, count - LANES));
}

static void write_group(const ApplyTile *tile, const lane *result, int group, int64_t z) {
    ApplyScratch *s = tile->scratch;
    Box written = tile->written;
    for (int x = 0; x < K * box_extent(tile->cells, 0); x += LANES)
        transpose_square((const real *)(result + x), LANES, &s->rows[0][x / LANES], STRIPS);
    int64_t first = K * tile->cells.lo[1] + group * LANES, x = written.lo[0];
    for (int64_t y = max64(first, written.lo[1]); y < min64(first + LANES, written.hi[1]); y++)
        write_row((real *)s->rows[y - first] + (x - K * tile->cells.lo[0]),
                  tile->b ? (real *)tile->b->data + vector_index(tile->b, x, y, z) : NULL,
                  box_extent(written, 0), (real *)tile->y->data + vector_index(tile->y, x, y, z));
}

static void fetch_rows(Lookahead *ahead, const Vector *vector, Box nodes, int64_t z) {
    if (!vector) return;
    add_stretch(ahead, vector->data, vector_index(vector, nodes.lo[0], nodes.lo[1], z),
                box_extent(nodes, 0), vector_stride(vector, 1), box_extent(nodes, 1));
}

/* Fetches a plane of what is soon written, then one of what is read next. */
static void fetch_planes(const ApplyTile *tile, int64_t written_z, Box read, int64_t read_z) {
    Lookahead *ahead = &tile->scratch->ahead;
    clear_lookahead(ahead);
    if (tile->mesh->dim == 2) fetch_rows(ahead, tile->x, read, read_z);
    fetch_rows(ahead, tile->y, tile->written, written_z);
    fetch_rows(ahead, tile->b, tile->written, written_z);
    if (tile->mesh->dim == 3) fetch_rows(ahead, tile->x, read, read_z);
}

static void apply_in_2d(const ApplyTile *tile) {
    Box next = tile->read; /* tiles follow each other along x */
    next.lo[0] = next.hi[0];
    next.hi[0] += K * box_extent(tile->cells, 0);
    fetch_planes(tile, 0, next, 0);
    apply_along_y(tile, 0);
    for (int group = 0; group < tile->groups; group++) {
        apply_along_x(tile, LAST_AXIS, group, tile->scratch->result[0], 0);
        write_group(tile, tile->scratch->result[0], group, 0);
    }
}

/* The lowest plane is the highest of the layer below, if there is one. */
static void fill_layer(const ApplyTile *tile, int64_t cell, Layer below, Layer layer) {
    for (int group = 0; below && group < tile->groups; group++)
        for (int f = 0; f < FIELDS; f++)
            __builtin_memcpy(layer[group][f][0], below[group][f][K],
                             sizeof(lane[K]) * box_extent(tile->cells, 0));
    for (int j = below != NULL; j <= K; j++) {
        int64_t z = K * cell + j;
        fetch_planes(tile, z - K - 1, tile->read, z + 1);
        apply_along_y(tile, z);
        for (int group = 0; group < tile->groups; group++)
            apply_along_x(tile, MIDDLE_AXIS, group, layer[group][0][j], REALS_IN(layer[0][0]));
    }
}

/* Takes step c on the lines of one group, into the scratch's result. */
static void apply_along_z(const ApplyTile *tile, int c, int group, Layer layer, Layer above) {
    ApplyScratch *s = tile->scratch;
    Line line = tile_line(tile, 2);
    line.in_stride = REALS_IN(layer[0][0][0]);
    line.in_field = REALS_IN(layer[0][0]);
    line.out_stride = REALS_IN(s->result[0]);
    for (int x = 0; x < K * box_extent(tile->cells, 0); x++) {
        ColumnState *kept = &s->states[group][x];
        LineState state = {kept->shape, kept->upper_slope, kept->upper_curvature, kept->below,
                           .carry[COMPLETE] = kept->carry};
        line.in = (real *)&layer[group][0][0][x];
        line.out = (real *)&s->result[0][x];
        advance_line(tile->table + 2, LAST_AXIS, &line, c, 0, (real *)&above[group][0][0][x],
                     &state);
        *kept = (ColumnState){state.shape, state.upper_slope, state.upper_curvature, state.below,
                              state.carry[COMPLETE]};
    }
}

static void apply_in_3d(const ApplyTile *tile) {
    ApplyScratch *s = tile->scratch;
    Line line = tile_line(tile, 2);
    __builtin_memset(s->states, 0, tile->groups * sizeof *s->states);
    for (int c = first_step(&line); c < line.count; c++) {
        int64_t cell = line.first + c;
        Layer *layer = &s->layers[c & 1], *above = &s->layers[~c & 1];
        if (cell + 1 < line.cells)
            fill_layer(tile, cell + 1, c > first_step(&line) ? *layer : NULL, *above);
        for (int group = 0; group < tile->groups; group++) {
            apply_along_z(tile, c, group, *layer, *above);
            for (int j = 0; c >= 0 && j < K; j++)
                if (K * cell + j > 0) write_group(tile, s->result[j], group, K * cell + j);
        }
    }
}

static void apply_tile(const Operator *matrix, Box cells, const Vector *x, const Vector *b,
                       Vector *y, void *scratch) {
    const Mesh *mesh = &matrix->mesh;
    ApplyTile tile = {.table = matrix->cell.device,
                      .mesh = mesh,
                      .cells = cells,
                      .read = mesh_closure(mesh, mesh_grow(mesh, cells, uniform_reach(2, 1))),
                      .written = mesh_owned_unknowns(mesh, cells),
                      .groups = (int)VECTORS_FOR(K * box_extent(cells, 1)),
                      .x = x,
                      .b = b,
                      .y = y,
                      .scratch = scratch};
    (mesh->dim == 2 ? apply_in_2d : apply_in_3d)(&tile);
}

#endif
