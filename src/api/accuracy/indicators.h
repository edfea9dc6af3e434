/* Where the error that reaches the readings from afar arises. */
#ifndef BH_API_ACCURACY_INDICATORS_H
#define BH_API_ACCURACY_INDICATORS_H

#include "api/solver.h"

/* Local. The system's p holds the deflection under a load of the readings' own shape. A cell's part
 * in their error is at most the product of what it lacks of that and of the solution, in energy.
 * This adds this rank's cells' parts to their columns and rows. */
void bh_add_indicators(bh_solver *solver, double *const along[2]);

#endif
