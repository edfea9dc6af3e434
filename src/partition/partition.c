#include "partition/partition.h"

#include <math.h>

static int most_blocks(const Mesh *mesh, int axis) {
    return (int)max64(mesh->axis[axis].cells / MIN_BLOCK_CELLS, 1);
}

/* The area of all cuts. Cuts across x count a little more: they break the rows in memory. */
static double cut_surface(const Mesh *mesh, const int grid[3]) {
    double surface = 0;
    FOR_AXES (a) surface += (1.002 - 0.001 * a) * (grid[a] - 1) / (double)mesh->axis[a].cells;
    return surface;
}

void bh_choose_grid(const Mesh *mesh, int ranks, int grid[3]) {
    int most_used = 0;
    double least_surface = INFINITY;
    for (int x = 1; x <= min64(ranks, most_blocks(mesh, 0)); x++) {
        for (int y = 1; y <= min64(ranks / x, most_blocks(mesh, 1)); y++) {
            int candidate[3] = {x, y, (int)min64(ranks / x / y, most_blocks(mesh, 2))};
            int used = x * y * candidate[2];
            double surface = cut_surface(mesh, candidate);
            if (used < most_used || (used == most_used && surface >= least_surface)) continue;
            most_used = used;
            least_surface = surface;
            FOR_AXES (a) grid[a] = candidate[a];
        }
    }
}

Partition bh_partition(const Mesh *mesh, const int blocks[3], const int ranks[3]) {
    Partition partition = {0};
    FOR_AXES (a) {
        partition.cells[a] = partition.cut_cells[a] = mesh->axis[a].cells;
        partition.blocks[a] = (int)min64(blocks[a], most_blocks(mesh, a));
        partition.ranks[a] = ranks[a];
    }
    return partition;
}

int64_t bh_partition_cut(const Partition *partition, int axis, int64_t block) {
    if (partition->cuts[axis]) return partition->cuts[axis][block];
    int64_t cells = partition->cut_cells[axis], cut = block * cells / partition->blocks[axis];
    for (; cells > partition->cells[axis]; cells = coarser_count(cells))
        cut = ceil_div(cut * coarser_count(cells), cells);
    return cut;
}

int64_t bh_rank_coordinate(const Partition *partition, int axis, int64_t block) {
    return block * partition->ranks[axis] / partition->blocks[axis];
}

int bh_block_rank(const Partition *partition, const int64_t block[3]) {
    int64_t rank = 0;
    for (int a = 2; a >= 0; a--)
        rank = rank * partition->ranks[a] +
               bh_rank_coordinate(partition, a, original_block(partition, a, block[a]));
    return (int)rank;
}

Box bh_rank_cells(const Partition *partition, int rank) {
    Box cells, none = {{0}, {0}};
    FOR_AXES (a) {
        int64_t coordinate = rank % partition->ranks[a];
        int64_t block = ceil_div(coordinate * partition->blocks[a], partition->ranks[a]);
        if (bh_rank_coordinate(partition, a, block) != coordinate) return none;
        cells.lo[a] = bh_partition_cut(partition, a, block);
        cells.hi[a] = bh_partition_cut(partition, a, block + 1);
        rank /= partition->ranks[a];
    }
    return rank == 0 ? cells : none;
}

static int64_t block_of_cell(const Partition *partition, int axis, int64_t cell) {
    int64_t lo = 0, hi = partition->blocks[axis], image = floor_div(cell, partition->cells[axis]);
    cell -= image * partition->cells[axis];
    while (hi - lo > 1) {
        int64_t middle = (lo + hi) / 2;
        if (bh_partition_cut(partition, axis, middle) <= cell)
            lo = middle;
        else
            hi = middle;
    }
    return lo + image * partition->blocks[axis];
}

Box bh_blocks_touching(const Partition *partition, Box cells) {
    if (box_is_empty(cells)) return cells;
    Box blocks;
    FOR_AXES (a) {
        blocks.lo[a] = block_of_cell(partition, a, cells.lo[a]);
        blocks.hi[a] = block_of_cell(partition, a, cells.hi[a] - 1) + 1;
        blocks.hi[a] = min64(blocks.hi[a], blocks.lo[a] + partition->blocks[a]);
    }
    return blocks;
}
