/* How a mesh is cut into blocks, and which rank holds each. Pure arithmetic. */
#ifndef BH_PARTITION_PARTITION_H
#define BH_PARTITION_PARTITION_H

#include "base/mesh.h"

/* Ghost layers then come from the nearest blocks alone. */
enum { MIN_BLOCK_CELLS = 2 };

/* The cuts are even on a mesh of `cut_cells`, and follow the coarsening from there to `cells`, so
 * that transfers stay on a rank. The blocks are spread evenly over the grid of ranks. */
typedef struct {
    int64_t cells[3], cut_cells[3];
    int blocks[3], ranks[3];
    const int64_t *cuts[3]; /* if given, these blocks + 1 count instead */
} Partition;

static inline int64_t coarser_count(int64_t cells) {
    return (cells + 1) / 2;
}

/* Uses as many of the ranks as the mesh has room for, with the least surface. */
void bh_choose_grid(const Mesh *mesh, int ranks, int grid[3]);

Partition bh_partition(const Mesh *mesh, const int blocks[3], const int ranks[3]);

static inline int partition_block_count(const Partition *partition) {
    return partition->blocks[0] * partition->blocks[1] * partition->blocks[2];
}

/* A block's index may lie beyond a periodic end, where it counts the images on. */
static inline int64_t original_block(const Partition *partition, int axis, int64_t block) {
    return block - floor_div(block, partition->blocks[axis]) * partition->blocks[axis];
}

/* The first cell of a block, or the number of cells for the block after the last. */
int64_t bh_partition_cut(const Partition *partition, int axis, int64_t block);

/* The cells of a rank; empty if it has no block. */
Box bh_rank_cells(const Partition *partition, int rank);

/* Where a block lies in the grid of ranks. */
int64_t bh_rank_coordinate(const Partition *partition, int axis, int64_t block);

int bh_block_rank(const Partition *partition, const int64_t block[3]);

/* The indices of the blocks that hold any of the cells. No block comes twice. */
Box bh_blocks_touching(const Partition *partition, Box cells);

#endif
