/* Fields that stand for the errors of a plate that varies; docs/accuracy.md derives them. All
 * functions are collective, and leave the field in the finest system's p, with ghosts. Zero p
 * before the next solve. */
#ifndef BH_API_ACCURACY_DIFFERENCES_H
#define BH_API_ACCURACY_DIFFERENCES_H

#include "api/solver.h"

/* The solution minus that of a lower degree and stiffer cells. */
void bh_find_degree_difference(bh_solver *solver);

/* What the coefficients' slopes within the cells would change. */
void bh_find_sampling_difference(bh_solver *solver);

/* Improves p towards the deflection under the load in the system's q, whose seams are open. */
void bh_respond_to_load(bh_solver *solver);

#endif
