/* Reads even grids from NetCDF, HDF5, .npy and text files, by the rules in docs/grids.md. This is a
 * library of its own, biharm::grids or -lbiharm_grids, since libbiharm needs no HDF5.
 *
 * All calls are local: each rank opens the file, and reads of a binary one only the windows that it
 * is asked for. Call them from one thread at a time. */
#ifndef BIHARM_GRIDS_H
#define BIHARM_GRIDS_H

#include "biharm.h"

#ifdef __cplusplus
extern "C" {
#endif

typedef struct bh_grid_file bh_grid_file;

/* `name` is FILE or FILE:VARIABLE. `box` gives the dimension, origin and size. `registration` is
 * NULL to take the file's. *grid is NULL on failure. */
BH_API bh_status bh_grid_file_open(const char *name, const bh_options *box,
                                   const bh_registration *registration, bh_grid_file **grid,
                                   bh_error *error);

/* The same for a bh_map. Missing values are read as NaN, since they may lie in an opening. With
 * `sets_box`, the grid's extent replaces the box's origin and size, in each direction in which the
 * file has coordinates. */
BH_API bh_status bh_grid_file_open_map(const char *name, bh_options *box, int sets_box,
                                       const bh_registration *registration, bh_grid_file **grid,
                                       bh_error *error);

/* For bh_add_grid_load() or a bh_map, and valid until the file is closed. NULL for NULL, which that
 * call refuses on all ranks. */
BH_API const bh_raster *bh_grid_file_raster(const bh_grid_file *grid);

/* A coordinate of the raster with the very digits that the file has for it; NaN if it has none. */
BH_API double bh_grid_file_coordinate(const bh_grid_file *grid, int axis, int64_t index);

/* Whether the grid covers only part of the box, or reaches beyond it; if so, says how. */
BH_API int bh_grid_file_misfits(const bh_grid_file *grid, bh_error *sentence);

/* Accepts NULL. */
BH_API void bh_grid_file_close(bh_grid_file *grid);

#ifdef __cplusplus
}
#endif

#endif
