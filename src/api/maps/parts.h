/* The connected parts of a plate that varies, and what holds them. */
#ifndef BH_API_MAPS_PARTS_H
#define BH_API_MAPS_PARTS_H

#include "api/solver.h"
#include "fem/parts.h"
#include "partition/merging.h"

/* parts.c. Collective, and agrees on its status. Finds them from the openings alone, and refuses a
 * shape that is no plate. */
bh_status bh_find_parts(bh_solver *solver, bh_error *error);

/* Local. Makes the lines around each part the last that coarse meshes give up, since those would
 * then join it to another part or to a face. */
void bh_favour_outlines(const bh_solver *solver, Jumps *jumps);

/* parts_weights.c. Collective, and agrees on its status. Sums the finest level's coefficients over
 * each part, and gives the parts to the solver's form. */
bh_status bh_weigh_parts(bh_solver *solver, bh_error *error);

#endif
