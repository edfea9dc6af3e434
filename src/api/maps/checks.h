/* What the options of a plate that varies must satisfy. All is local. */
#ifndef BH_API_MAPS_CHECKS_H
#define BH_API_MAPS_CHECKS_H

#include "api/maps/map_checks.h"

/* Checks the breaks, and takes the origin and the size from them. */
bh_status bh_read_breaks(bh_options *options, bh_error *error);

/* The maps and openings as such, in a box that need have no cells yet. */
bh_status bh_check_maps(const bh_options *options, bh_error *error);

/* That, and how they fit the mesh, which must be sound. */
bh_status bh_check_plate(const bh_options *options, bh_error *error);

/* The mesh line that is nearest to a coordinate. */
int64_t bh_nearest_line(const Axis *axis, double coordinate);

#endif
