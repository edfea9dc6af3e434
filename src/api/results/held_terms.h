/* The forces that hold a plate that varies. Both functions are local, and give this rank's share.
 */
#ifndef BH_API_RESULTS_HELD_TERMS_H
#define BH_API_RESULTS_HELD_TERMS_H

#include "api/solver.h"

/* Like bh_apply_held_rows(). The vector's ghosts must be current. */
void bh_apply_held_terms(bh_solver *solver, const Weights *weights, const Vector *vector,
                         wide faces[FACES]);

/* bedding.c. The integral of each cell's foundation times the vector. */
wide bh_integrate_foundation(bh_solver *solver, const Vector *vector);

#endif
