/* The mean of a map on each cell of a box. */
#ifndef BH_API_MAPS_MEANS_H
#define BH_API_MAPS_MEANS_H

#include "api/solver.h"

typedef struct {
    const bh_map *map;
    const char *name;
    bool may_be_zero;
} MapSource;

/* Local. Skips the cells whose entry of `means` is 0 on entry, and leaves it so. Refuses a value
 * out of range in any other, with its place. */
bh_status bh_map_means(MapSource source, const Mesh *mesh, Box cells, double *means,
                       bh_error *error);

#endif
