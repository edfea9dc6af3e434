/* The operator's steps on one plane of a tile. Lines along y take their lanes from a row as it lies
 * in memory. Rows are then transposed for the lines along x, and back to be written. The
 * includer brings its element's cell lines. */
#ifndef BH_CPU_APPLY_PLANE_H
#define BH_CPU_APPLY_PLANE_H

#include "cpu/kernels.h"
#include "cpu/lookahead.h"
#include "cpu/transpose.h"

/* The largest tiles, in cells. Their scratch memory about fills a second-level cache. */
enum {
    TILE_X_2D = 384 / CELL_STRIDE,
    TILE_Y_2D = 256 / BH_REAL_BYTES / CELL_STRIDE,
#if BH_DISCONTINUOUS /* it waits for memory, which long rows serve better */
    TILE_X_3D = TILE_X_2D,
    TILE_Y_3D = (BH_REAL_BYTES == 4 ? (K < 5 ? 32 : 48) : (K < 6 ? 24 : 32)) / CELL_STRIDE,
#else
    TILE_X_3D = 768 / BH_REAL_BYTES / K,
    TILE_Y_3D = K * BH_REAL_BYTES <= 16 && K < 4 ? 16 : 8,
#endif
};

#define VECTORS_FOR(nodes) (((nodes) + LANES - 1) / LANES)

/* Room for a tile and its stencil. An odd number of vectors per row avoids cache set conflicts. */
enum {
    STRIPS = VECTORS_FOR((TILE_X_2D + 3) * CELL_STRIDE + 1) | 1,
    GROUPS_3D = VECTORS_FOR(TILE_Y_3D * CELL_STRIDE),
    GROUPS = VECTORS_FOR((TILE_Y_2D > TILE_Y_3D ? TILE_Y_2D : TILE_Y_3D) * CELL_STRIDE),
    COLUMNS = TILE_X_3D * CELL_STRIDE | 1,
};

_Static_assert(TILE_X_3D <= TILE_X_2D, "the rows are too short");

/* A layer of cells after y and x. A group is LANES rows. */
typedef lane Layer[GROUPS_3D][FIELDS][K + 1][COLUMNS];

typedef struct {
    lane after_y[FIELDS][GROUPS * LANES + 1];
    lane columns[GROUPS][FIELDS][STRIPS * LANES + 1];
    lane result[CELL_STRIDE][STRIPS * LANES + 1];
    lane rows[LANES][STRIPS];
    Layer layers[2];
    PausedLine states[GROUPS_3D][COLUMNS];
    CellTable table[3];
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
    return (Line){.first = mesh_swept_cell(tile->mesh, axis, tile->cells.lo[axis]),
                  .cells = mesh_swept_count(tile->mesh, axis),
                  .count = (int)box_extent(tile->cells, axis)};
}

LINE void sweep_line(const ApplyTile *tile, int axis, AxisTurn turn, const Line *line) {
    LineState state = start_line();
    for (int c = first_step(line); c < line->count; c++) {
        look_ahead(&tile->scratch->ahead, CELL_STRIDE);
        advance_line(tile->table + axis, turn, line, c, c,
                     line->in + (c + 1) * CELL_STRIDE * line->in_stride, &state);
    }
}

/* From plane z of x to the scratch's columns. */
static void apply_along_y(const ApplyTile *tile, int64_t z) {
    ApplyScratch *s = tile->scratch;
    Line line = tile_line(tile, 1);
    const real *row = (const real *)tile->x->data +
                      vector_index(tile->x, tile->read.lo[0], CELL_STRIDE * tile->cells.lo[1], z);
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
    line.in = (real *)&s->columns[group][0][CELL_STRIDE * tile->cells.lo[0] - tile->read.lo[0]];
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
    for (int x = 0; x < CELL_STRIDE * box_extent(tile->cells, 0); x += LANES)
        transpose_square((const real *)(result + x), LANES, &s->rows[0][x / LANES], STRIPS);
    int64_t first = CELL_STRIDE * tile->cells.lo[1] + group * LANES, x = written.lo[0];
    for (int64_t y = max64(first, written.lo[1]); y < min64(first + LANES, written.hi[1]); y++)
        write_row((real *)s->rows[y - first] + (x - CELL_STRIDE * tile->cells.lo[0]),
                  tile->b ? (real *)tile->b->data + vector_index(tile->b, x, y, z) : NULL,
                  box_extent(written, 0), (real *)tile->y->data + vector_index(tile->y, x, y, z));
}

#endif
