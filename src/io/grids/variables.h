/* Chooses the array of a file that holds the grid. */
#ifndef IO_GRIDS_VARIABLES_H
#define IO_GRIDS_VARIABLES_H

#include "io/grids/arrays.h"

/* The one with this name, or if that is NULL, the only one that can be a grid in `dim` dimensions.
 */
bh_status choose_variable(array_file *file, const char *name, int dim, array *chosen,
                          bh_error *error);

#endif
