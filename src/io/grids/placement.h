/* Where a field's values lie in the box. */
#ifndef IO_GRIDS_PLACEMENT_H
#define IO_GRIDS_PLACEMENT_H

#include "io/grids/field.h"

/* Sets the raster's geometry. `registration` is NULL to take the file's. */
bh_status place_field(field *it, const bh_options *box, const bh_registration *registration,
                      bh_raster *raster, bh_error *error);

/* The low and the high end of what a raster covers. */
void raster_extent(const bh_raster *raster, int axis, double ends[2]);

#endif
