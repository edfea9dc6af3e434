/* The cycle only preconditions, so its form may differ from the system's. */
#ifndef BH_MG_CYCLE_FORM_H
#define BH_MG_CYCLE_FORM_H

#include "backend/exact_patches.h"

/* The same on every level. */
Form bh_cycle_form(const Form *system, const Mesh *mesh);

/* The weights of that form, with the scale of the system's. */
Weights bh_cycle_weights(const Form *system, const Mesh *mesh);

/* bh_invert_level() for a plate that varies. Its form has the system's foundation, and only here
 * do parts that can move get enough of one to make the matrix definite. */
const double *bh_invert_coarsest(Store *store, Assembled level);

#endif
