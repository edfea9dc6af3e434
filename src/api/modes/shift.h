/* For vibration, a plate that varies gets a uniform foundation of our choice in place of the
 * uniform part of its own. Both depend on its maps, so this happens while its solver is made. */
#ifndef BH_API_MODES_SHIFT_H
#define BH_API_MODES_SHIFT_H

#include "api/solver.h"

/* About the force per length that buckles a strip as long as the box's longest side. */
double bh_typical_force(const Form *form, const Mesh *box, double *length);

/* Collective. Changes the finest map, and fills in solver->shift. The parts must be weighed. */
bh_status bh_shift_foundation(bh_solver *solver, bh_error *error);

#endif
