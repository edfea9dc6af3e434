/* Reads nodal values from a user's HDF5 file. Each rank opens it by itself; both are collective. */
#ifndef IO_H5_INPUT_H
#define IO_H5_INPUT_H

#include "biharm.h"

#include <stdbool.h>

typedef struct {
    MPI_Comm comm;
    const char *file, *dataset;
    const bh_options *options; /* give the shape */
    /* For a load, which is wrong unless its values lie at the nodes: gets a sentence if the file
     * leaves that in doubt, and else an empty one. NULL for a starting point, which may be rough.
     */
    bh_error *doubt;
} h5_input;

/* That the dataset is there in full, holds numbers, and has the mesh's shape. */
bh_status h5_input_check(const h5_input *input, bh_error *error);

/* The solver's block, unpacked, for the caller to free. A value that is missing or not finite is
 * refused, unless it is in an opening. So is a starting point on other uneven lines. */
bh_status h5_input_read(const h5_input *input, bh_solver *solver, double **values, bh_error *error);

#endif
