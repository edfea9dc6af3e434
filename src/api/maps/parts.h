/* The connected parts of a plate that varies, and what holds them. */
#ifndef BH_API_MAPS_PARTS_H
#define BH_API_MAPS_PARTS_H

#include "api/solver.h"
#include "fem/parts.h"

/* Both are collective, and agree on their status. */

/* parts.c. Finds them from the openings alone, and refuses a shape that is no plate. */
bh_status bh_find_parts(bh_solver *solver, bh_error *error);

/* parts_weights.c. Sums the finest level's coefficients over each part, and gives the parts to the
 * solver's form. */
bh_status bh_weigh_parts(bh_solver *solver, bh_error *error);

#endif
