/* The product on LANES windows of a plate that varies, one per lane. They are of one size. */
#ifndef BH_CPU_WINDOWS_H
#define BH_CPU_WINDOWS_H

#include "cpu/kernels.h"
#include "cpu/transpose.h"
#include "fem/varying_tables.h"

/* 1 or 0. */
LINE lane lane_is_positive(lane value) {
    return -__builtin_convertvector(value > 0, lane);
}

#include "lines/cell_lines.h"
#include "lines/varying_lines.h"
#include "lines/varying_solver.h"

_Static_assert(sizeof(VaryingTable) == VARYING_TABLE_SIZE(K) * sizeof(Weight) &&
                   sizeof(Eigenbasis) == EIGENBASIS_SIZE(K) * sizeof(lane) &&
                   sizeof(Interval) == INTERVAL_SIZE * sizeof(lane),
               "see fem/varying_tables.h");

#define LANES_IN(type) ((int)(sizeof(type) / sizeof(lane)))

enum { WINDOW_X = 48 / K + 1, WINDOW_Y = 24 / K + 2 };

/* Gathers write whole pieces, for which each array has a spare last entry. */
typedef struct {
    VaryingTable table;
    int64_t origin[2][LANES]; /* the lowest cells */
    Interval interval[2][WINDOW_X + 3];
    Coefficients coefficients[(WINDOW_X + 1) * (WINDOW_Y + 1) + 1];
    lane u[((WINDOW_X + 2) * K + 1) * ((WINDOW_Y + 2) * K + 2)];
    lane fields[FIELD_COLUMNS_FOR(WINDOW_X) * FIELD_ROWS_FOR(WINDOW_Y) + LANES];
} Windows;

/* An array of which each lane reads a block, from its own start. */
typedef struct {
    const real *start[LANES];
    int64_t row;
} Blocks;

LINE void gather(const Blocks *from, int64_t offset, int columns, int rows, void *into,
                 int into_row) {
    const real *start[LANES];
    FOR_UNROLLED (l, LANES) start[l] = from->start[l];
    FOR_ROLLED (j, rows) {
        for (int i = 0; i < columns; i += PIECE) {
            const real *pieces[PIECE][PIECES];
            FOR_UNROLLED (l, LANES) pieces[l % PIECE][l / PIECE] = start[l] + (offset + i);
            load_columns(pieces, PIECE, (lane *)into + j * into_row + i);
        }
        offset += from->row;
    }
}

LINE Blocks nodes_of(const Windows *s, const Vector *vector) {
    Blocks blocks;
    blocks.row = vector_stride(vector, 1);
    const real *origin = (const real *)vector->data + vector_index(vector, 0, 0, 0);
    FOR_UNROLLED (l, LANES)
        blocks.start[l] = origin + K * (s->origin[1][l] * blocks.row + s->origin[0][l]);
    return blocks;
}

/* The functions that take a window are inlined, so that a patch's size is a constant in them. */
LINE Window window_of(Windows *s, const Operator *matrix, int across, int up) {
    int row = FIELD_COLUMNS_FOR(across);
    return (Window){.cells = {across, up},
                    .has_area_terms = matrix->varying.has_area_terms,
                    .interval = {s->interval[0] + 1, s->interval[1] + 1},
                    .coefficients = s->coefficients,
                    .coefficient_row = across + 1,
                    .u = s->u + K * row + K,
                    .u_row = row,
                    .fields = s->fields + K,
                    .field_row = row};
}

LINE void gather_coefficients(Windows *s, const Window *w, const VaryingTables *tables) {
    enum { SIZE = LANES_IN(Coefficients) };
    const int *cells = w->cells;
    Blocks blocks;
    blocks.row = box_extent(tables->cells, 0) * SIZE;
    FOR_UNROLLED (l, LANES)
        blocks.start[l] = (const real *)tables->coefficients.device +
                          (s->origin[1][l] - tables->cells.lo[1]) * blocks.row +
                          (s->origin[0][l] - tables->cells.lo[0]) * SIZE;
    gather(&blocks, 0, (cells[0] + 1) * SIZE, cells[1] + 1, s->coefficients, (cells[0] + 1) * SIZE);
    for (int a = 0; a < 2; a++) {
        FOR_UNROLLED (l, LANES)
            blocks.start[l] = (const real *)tables->intervals[a].device +
                              (s->origin[a][l] - 1 - tables->cells.lo[a]) * INTERVAL_SIZE;
        gather(&blocks, 0, (cells[a] + 2) * INTERVAL_SIZE, 1, s->interval[a], 0);
    }
}

/* The window's nodes, and those of the cells beside its four sides. */
LINE void gather_nodes(Windows *s, const Window *w, const Vector *x) {
    Blocks blocks = nodes_of(s, x);
    int row = (int)w->u_row, columns = w->cells[0] * K + 1, rows = w->cells[1] * K + 1;
    gather(&blocks, -K * blocks.row, columns, K, s->u + K, row);
    gather(&blocks, -K, row, rows, s->u + K * row, row);
    gather(&blocks, rows * blocks.row, columns, K, s->u + (K + rows) * row + K, row);
}

/* Leaves the product on the inner nodes in the fields, in the columns from `first` on. */
LINE void multiply_windows(const VaryingTable *t, const Window *w, int first) {
    FOR_ROLLED (column, w->cells[0] * K + 1) analyse_column(t, w, column);
    FOR_ROLLED (index, 2 * K) analyse_beside(t, w, index);
    FOR_ROLLED (y, w->cells[1] + 1) weigh_faces(t, w, y);
    FOR_ROLLED (y, w->cells[1]) {
        FOR_ROLLED (n, K - 1) weigh_values(t, w, y, n, true);
        FOR_ROLLED (n, 2) weigh_values(t, w, y, K - 1 + n, false);
        FOR_ROLLED (n, K) weigh_slopes(t, w, y, n);
    }
    for (int column = first; column < w->cells[0] * K; column++) gather_column(t, w, column);
}

#endif
