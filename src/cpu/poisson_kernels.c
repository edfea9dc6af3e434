/* Poisson's kernels. Compiled once for each degree, precision and instruction set. */
#define BH_DISCONTINUOUS 1

#include "cpu/poisson_batch.h"

#include "cpu/apply_kernel.h"
#include "cpu/smooth_kernel.h"
#include "cpu/transfer_kernels.h"

_Static_assert(sizeof(CellTable) == POISSON_CELL_TABLE_SIZE(K) * sizeof(Weight),
               "see fem/poisson_tables.c");

const Kernels POISSON_KERNELS_NAME(BH_SET, BH_DEGREE, BH_REAL_BYTES) = {
    .apply_tile = {{TILE_X_2D, TILE_Y_2D}, {TILE_X_3D, TILE_Y_3D}},
    .apply = apply_tile,
    .smooth = smooth_share,
    .prolongate = prolongate_tile,
    .restrict_to = restrict_tile,
};
