/* The terms of free edges, which are few and take no SIMD lanes. */
#ifndef BH_CPU_EDGES_H
#define BH_CPU_EDGES_H

#include "cpu/kernels.h"
#include "cpu/lane.h"
#include "fem/tables.h"
#include "lines/edge_lines.h"

_Static_assert(sizeof(EdgeTable) == EDGE_TABLE_SIZE(K) * sizeof(real), "see fem/edge_tables.c");
_Static_assert(sizeof(CornerTable) == CORNER_TABLE_SIZE(K) * sizeof(real), "see fem/edge_tables.c");

static __attribute__((noinline)) void apply_edges(const Operator *matrix, Box written,
                                                  const Vector *x, Vector *y, bool residual) {
    for (int a = 0; a < 2 && !box_is_empty(written); a++) {
        EdgePair pair = edge_pair(&matrix->mesh, a, written, x, y, residual);
        if (!edge_is_near(&pair, 0) && !edge_is_near(&pair, 1)) continue;
        for (int line = 0; line < pair.written[1]; line++)
            add_edge_terms(matrix->edges.device, &pair, line);
    }
}

/* For all modes of a patch, with y fastest. */
static __attribute__((noinline)) void find_corner_terms(const CornerTable *table,
                                                        const FreeEnds ends[2], const real *x,
                                                        real centre,
                                                        real product[2 * K - 1][2 * K - 1]) {
    __builtin_memset(product, 0, (2 * K - 1) * sizeof *product);
    for (int mode = 0; mode < 2 * K - 1; mode++)
        add_corner_terms(table, ends[1], ends[0], mode, x, centre, product[mode]);
}

#endif
