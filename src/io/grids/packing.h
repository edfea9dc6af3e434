/* What stored numbers mean, by the CF conventions: which mark missing data, and how others scale.
 */
#ifndef IO_GRIDS_PACKING_H
#define IO_GRIDS_PACKING_H

#include "io/grids/arrays.h"

typedef struct {
    double scale, offset;
    double wrap; /* what a negative number lacks if it is meant as unsigned; else zero */
    double valid[2];
    int marks;
    struct {
        double value;
        const char *meaning;
    } mark[2 * MOST_NUMBERS + 1];
} packing;

packing packing_of(array_file *file, const array *data);

/* In place. Stops at the first value that is missing or not finite, says what it is, and returns
 * its index; else -1. */
int64_t unpack(const packing *rules, double *values, int64_t count, bh_error *what);

#endif
