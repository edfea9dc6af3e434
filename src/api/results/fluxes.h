/* Under Poisson's equation a face's reaction is the integral of penalty * (u - value) - du/dn. The
 * form tested with 1 says that these add up to the load. held_loads has the value's part. */
#ifndef BH_API_RESULTS_FLUXES_H
#define BH_API_RESULTS_FLUXES_H

#include "api/solver.h"

/* Local. Takes from each face this rank's share of the solution's part. */
void bh_subtract_fluxes(bh_solver *solver, wide faces[FACES]);

#endif
