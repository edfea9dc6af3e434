/* The coarsest mesh that follows a plate's openings, for measuring a shape without a solver. */
#ifndef BH_API_SHAPES_OUTLINE_H
#define BH_API_SHAPES_OUTLINE_H

#include "api/solver.h"

/* The shape's length or area on the plate, or exactly `in_box` if no opening is near it. */
bh_status bh_shape_in_outline(const bh_options *options, const bh_shape *shape, wide in_box,
                              wide *on_plate, bh_error *error);

#endif
