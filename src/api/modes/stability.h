/* Whether a compressed plate stays flat. Its load need not show that: a symmetric one has a
 * solution even where the plate buckles in two half waves. */
#ifndef BH_API_MODES_STABILITY_H
#define BH_API_MODES_STABILITY_H

#include "api/solver.h"

bool bh_is_compressed(const bh_options *options);

/* Collective. Sets the solver's buckling factor, and refuses one of 1 or less. */
bh_status bh_check_stability(bh_solver *solver, bh_error *error);

#endif
