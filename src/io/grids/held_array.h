/* An array in a caller's memory, which is read by the same rules as a .npy file. */
#ifndef IO_GRIDS_HELD_ARRAY_H
#define IO_GRIDS_HELD_ARRAY_H

#include "biharm_grids.h"
#include "io/grids/arrays.h"

typedef struct {
    const double *values; /* with the last dimension fastest; NULL if there is no array */
    int rank;
    int64_t shape[MOST_DIMENSIONS];
} held_array;

/* Takes a file of which only the name is set. The array must outlive it. */
void held_array_open(array_file *file, const held_array *held);

/* bh_grid_file_open() and bh_grid_file_open_map(). If `held` has values, they are the grid, and
 * `name` only stands for it in messages. In grid_file.c. */
bh_status grid_open(const char *name, const held_array *held, const bh_options *box,
                    const bh_registration *registration, bh_grid_file **grid, bh_error *error);
bh_status grid_open_map(const char *name, const held_array *held, bh_options *box, bool sets_box,
                        const bh_registration *registration, bh_grid_file **grid, bh_error *error);

#endif
