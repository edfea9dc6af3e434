/* An even grid in a file, as a bh_raster. Nothing here is collective: each rank opens the file, and
 * reads of a binary one only the windows that it is asked for. docs/grids.md has the rules. */
#ifndef IO_GRIDS_GRID_FILE_H
#define IO_GRIDS_GRID_FILE_H

#include "biharm.h"

#include <stdbool.h>

typedef struct grid_file grid_file;

/* `name` is FILE or FILE:VARIABLE. `box` gives the dimension, origin and size. `registration` is
 * NULL to take the file's. *grid is NULL on failure. */
bh_status grid_file_open(const char *name, const bh_options *box,
                         const bh_registration *registration, grid_file **grid, bh_error *error);

/* Valid until the file is closed. */
const bh_raster *grid_file_raster(const grid_file *grid);

/* Whether the grid and the box differ enough to suggest a mistake; if so, says how. */
bool grid_file_misfits(const grid_file *grid, bh_error *sentence);

/* Accepts NULL. */
void grid_file_close(grid_file *grid);

#endif
