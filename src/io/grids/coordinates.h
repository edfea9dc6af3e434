/* Reads the coordinates along one direction. */
#ifndef IO_GRIDS_COORDINATES_H
#define IO_GRIDS_COORDINATES_H

#include "io/grids/field.h"

/* A list, or an array as numpy.meshgrid makes it. */
typedef struct {
    array data;
    int along; /* the dimension in which it varies */
} coordinate_source;

/* Sets `along`, to -1 if there is no one such dimension. Returns the dimension of `values` that
 * this must be, or -1 if it may be any. */
int coordinates_orient(array_file *file, const array *values, coordinate_source *source);

bh_status coordinates_read(array_file *file, const coordinate_source *source, field_axis *axis,
                           bh_error *error);

/* A whole box of a small array, checked and unpacked, for the caller to free. */
bh_status coordinates_read_box(array_file *file, const array *data, const int64_t *count,
                               double **values, bh_error *error);

#endif
