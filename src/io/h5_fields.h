/* The large, distributed arrays of an HDF5 file, written by all ranks together. */
#ifndef IO_H5_FIELDS_H
#define IO_H5_FIELDS_H

#include "io/staged_file.h"

#include <stdbool.h>

/* An array of doubles with x running fastest. Its values are fetched a slab at a time, so that no
 * rank holds a second copy of its block. */
typedef struct h5_field {
    const char *path; /* in a group that the file has already */
    int dim;
    int axis; /* for fetch */
    int64_t nodes[3];
    bh_block block; /* this rank's share; may be empty */
    bh_status (*fetch)(const struct h5_field *field, const bh_block *slab, double *values,
                       bh_error *error);
    bh_solver *solver;    /* for fetch */
    bh_quantity quantity; /* for fetch */
    bool as_bytes;        /* stored as integers from 0 to 255 */
} h5_field;

/* Local. Call it once, before MPI_Init(). */
void h5_start(void);

/* Collective. Adds the fields to a valid HDF5 file. */
bh_status h5_add_fields(const staged_file *file, const h5_field *fields, int count,
                        bh_error *error);

#endif
