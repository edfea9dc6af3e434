/* The length or area that a shape has in cells of a 2D mesh. */
#ifndef BH_API_SHAPES_ON_PLATE_H
#define BH_API_SHAPES_ON_PLATE_H

#include "api/shapes/figure.h"

wide bh_figure_in_cell(const Figure *figure, int64_t x, int64_t y);

/* Without what is in openings. */
wide bh_shape_on_plate(const Mesh *mesh, const bh_shape *shape, Box cells);

#endif
