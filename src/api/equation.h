/* Refuses what means nothing for Poisson's equation. Both functions are local. */
#ifndef BH_API_EQUATION_H
#define BH_API_EQUATION_H

#include "biharm.h"

/* Succeeds for the biharmonic equation. `what` completes "Poisson's equation has no ...". */
bh_status bh_require_plate(const bh_options *options, const char *what, bh_error *error);

/* That the equation is known, and that Poisson's has a plate's options at their defaults. */
bh_status bh_check_equation(const bh_options *options, bh_error *error);

#endif
