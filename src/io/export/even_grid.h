/* Evenly spaced points: the centres of pixels that tile a region, or nodes from edge to edge. */
#ifndef IO_EXPORT_EVEN_GRID_H
#define IO_EXPORT_EVEN_GRID_H

#include "biharm_grids.h"

#include <stdbool.h>

typedef struct {
    int dim;
    int64_t count[3];          /* in 2D, count[2] is 1 */
    double lower[3], upper[3]; /* the region's edges */
    bh_registration registration;
    /* If set, its coordinates stand for ours: xarray matches two grids only where they are equal.
     */
    const bh_grid_file *input;
    int64_t skipped[3]; /* the input's points below the box */
} even_grid;

even_grid even_grid_on_box(const bh_options *box, const int64_t count[3],
                           bh_registration registration);

/* Those of a raster's points that lie in the box. A direction may be left with none. */
even_grid even_grid_within_box(const bh_options *box, const bh_raster *raster);

bool even_grid_covers_box(const even_grid *grid, const bh_options *box);

double even_grid_coordinate(const even_grid *grid, int axis, int64_t index);

/* As a double, since a mistyped grid may have more than any integer holds. */
double even_grid_points(const even_grid *grid);

#endif
