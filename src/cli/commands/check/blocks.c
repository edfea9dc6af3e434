#include "cli/commands/check/blocks.h"

#include "cli/report/timings.h"

bh_options options_for_blocks(const checkup *check, block_size block) {
    bh_options options = check->options;
    int ranks, falling[3] = {0};
    MPI_Comm_size(check->comm, &ranks);
    MPI_Dims_create(ranks, block.dim, falling);
    int64_t side = block.nodes / options.degree;
    if (side < block.least_cells) side = block.least_cells;
    options.dim = block.dim;
    for (int axis = 0; axis < block.dim; axis++) {
        /* As in a solve, the fewest cuts go across the rows in memory. */
        options.grid[axis] = falling[block.dim - 1 - axis];
        options.size[axis] = options.grid[axis];
        options.cells[axis] = side * options.grid[axis];
    }
    return options;
}

json_t *describe_mesh(const bh_solver *solver, int dim) {
    const bh_level_info *finest = bh_get_level(solver, 0);
    return json_pack("{s:o, s:o, s:I}", "cells", json_integers(finest->cells, dim), "grid",
                     level_grid(finest, dim), "dofs", (json_int_t)bh_get_info(solver)->dofs);
}
