/* Meshes that give every rank the same block, however many ranks there are. */
#ifndef CLI_COMMANDS_CHECK_BLOCKS_H
#define CLI_COMMANDS_CHECK_BLOCKS_H

#include "cli/commands/check/check.h"

/* A square or cube with about so many nodes per side, but no fewer cells than the least. */
typedef struct {
    int dim, nodes, least_cells;
} block_size;

/* Local. The check's options, with the mesh, the box and the grid of ranks for such blocks. */
bh_options options_for_blocks(const checkup *check, block_size block);

/* Local. A new row with the solver's `cells`, `grid` and `dofs`. */
json_t *describe_mesh(const bh_solver *solver, int dim);

#endif
