/* The C0 element's kernels. Compiled once for each degree, precision and instruction set. */
#include "cpu/kernels.h"

#include "cpu/edges.h"
#include "cpu/patch_batch.h"
#include "lines/cell_lines.h"

#include "cpu/apply_kernel.h"
#include "cpu/smooth_kernel.h"
#include "cpu/transfer_kernels.h"

_Static_assert(sizeof(CellTable) == CELL_TABLE_SIZE(K) * sizeof(Weight), "see fem/cell_table.c");

static void apply_tile_and_edges(const Operator *matrix, Box cells, const Vector *x,
                                 const Vector *b, Vector *y, void *scratch) {
    apply_tile(matrix, cells, x, b, y, scratch);
    if (matrix->edges.device)
        apply_edges(matrix, mesh_swept_unknowns(&matrix->mesh, cells), x, y, b != NULL);
}

const Kernels KERNELS_NAME(BH_SET, BH_DEGREE, BH_REAL_BYTES) = {
    .apply_tile = {{TILE_X_2D, TILE_Y_2D}, {TILE_X_3D, TILE_Y_3D}},
    .apply = apply_tile_and_edges,
    .smooth = smooth_share,
    .prolongate = prolongate_tile,
    .restrict_to = restrict_tile,
};
