/* The operator of a plate that varies. A tile's window has one more cell on its lower sides. */
#ifndef BH_CPU_VARYING_APPLY_H
#define BH_CPU_VARYING_APPLY_H

#include "cpu/windows.h"

_Static_assert(sizeof(Windows) <= SCRATCH_BYTES, "the scratch memory is too small");

/* A small box has smaller tiles, so that they fill the lanes. */
static Tiling tiles_for(Box cells, int parts) {
    int64_t most[3] = {WINDOW_X - 1, WINDOW_Y - 1, 1};
    for (;;) {
        Tiling tiles = box_tiling(cells, most);
        int longer = most[1] > most[0];
        if (tiles.count >= 2 * LANES * parts || most[longer] <= 3) return tiles;
        most[longer] = most[longer] * 2 / 3;
    }
}

LINE void write_windows(const Windows *s, const Window *w, const Box written[LANES],
                        const Vector *b, Vector *y) {
    enum { GROUPS = (WINDOW_X * K + LANES - 1) / LANES };
    for (int j = K; j < w->cells[1] * K; j++) {
        lane rows[LANES][GROUPS];
        for (int group = 0; group * LANES < (w->cells[0] - 1) * K; group++)
            transpose_square((const real *)(w->fields + j * w->field_row + K + group * LANES),
                             LANES, &rows[0][group], GROUPS);
        for (int l = 0; l < LANES; l++) {
            int64_t row = K * s->origin[1][l] + j, first = written[l].lo[0],
                    count = written[l].hi[0] - first;
            if (row < written[l].lo[1] || row >= written[l].hi[1] || count <= 0) continue;
            const real *product = (const real *)rows[l] + (first - K * (s->origin[0][l] + 1));
            const real *load = b ? (const real *)b->data + vector_index(b, first, row, 0) : NULL;
            real *out = (real *)y->data + vector_index(y, first, row, 0);
#pragma omp simd
            for (int64_t i = 0; i < count; i++) out[i] = load ? load[i] - product[i] : product[i];
        }
    }
}

static void apply_share(const Operator *matrix, Box cells, const Vector *x, const Vector *b,
                        Vector *y, Part part) {
    Windows *s = part.scratch;
    Tiling tiles = tiles_for(cells, part.count);
    int size[2];
    for (int a = 0; a < 2; a++) size[a] = (int)ceil_div(box_extent(cells, a), tiles.along[a]);
    spread_table(matrix->cell.device, VARYING_TABLE_SIZE(K), &s->table);
    const Window w = window_of(s, matrix, size[0] + 1, size[1] + 1);
    int64_t end = tiles.count * (part.index + 1) / part.count;
    for (int64_t first = tiles.count * part.index / part.count; first < end; first += LANES) {
        Box written[LANES] = {0};
        for (int l = 0; l < LANES; l++) {
            Box tile = box_tile(&tiles, min64(first + l, end - 1));
            if (first + l < end) written[l] = mesh_swept_unknowns(&matrix->mesh, tile);
            for (int a = 0; a < 2; a++)
                s->origin[a][l] = min64(tile.lo[a], cells.hi[a] - size[a]) - 1;
        }
        gather_coefficients(s, &w, &matrix->varying);
        gather_nodes(s, &w, x);
        multiply_windows(&s->table, &w, K);
        write_windows(s, &w, written, b, y);
    }
}

#endif
