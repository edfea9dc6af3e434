/* An array of a file, read as a function of x, y and z. Nothing here is collective. */
#ifndef IO_GRIDS_FIELD_H
#define IO_GRIDS_FIELD_H

#include "io/grids/packing.h"

typedef struct {
    int dimension; /* of the array */
    int64_t count;
    bool falling; /* stored from the high end; windows count from the low one */
    /* The file's coordinates, in its order; or NULL. One more than `count` are pixels' edges. */
    double *coordinates;
    int64_t entries;
    array source; /* of the coordinates */
} field_axis;

typedef struct {
    array_file file;
    array data;
    packing rules;
    bool may_have_gaps; /* missing values are then read as NaN */
    int dim;
    field_axis axis[3];
    char label[640]; /* names it in messages */
} field;

/* Takes `data` from the open file, with x last and no coordinates. */
bh_status field_init(field *it, int dim, bh_error *error);

/* Finds which dimension is which direction, and reads their coordinates. In axes.c. */
bh_status field_find_axes(field *it, bh_error *error);

/* Where a value lies, with its index counted from the low ends. */
typedef struct {
    double (*coordinate)(const void *context, int axis, int64_t index);
    const void *context;
} field_places;

/* Refuses unwritten data, truncated files and missing sources. `places` may be NULL. */
bh_status field_check(field *it, const field_places *places, bh_error *error);

/* Unpacked values, with x fastest. Refuses those that are missing or not finite, unless it may have
 * gaps. */
bh_status field_read(field *it, const bh_block *window, const field_places *places, double *values,
                     bh_error *error);

void field_close(field *it);

#endif
