/* Tells coordinates that are even but for their rounding from uneven ones. */
#ifndef IO_GRIDS_SPACING_H
#define IO_GRIDS_SPACING_H

#include "io/grids/arrays.h"

typedef struct {
    bool is_even;
    double low, high; /* the ends, in rising order */
    double noise;     /* how far rounding may have moved them */
    int64_t worst;    /* the index that lies farthest from its even place */
    double expected;  /* that place */
} spacing;

/* Of at least two values, which were stored in the type of `source`. */
spacing spacing_of(const double *values, int64_t count, const array *source);

#endif
