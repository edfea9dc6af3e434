/* What holds a plate besides its faces. */
#ifndef BH_API_SUPPORTS_H
#define BH_API_SUPPORTS_H

#include "api/solver.h"
#include "mg/restraint/restraint.h"

/* holding.c. Local. Checks the supports, and that a uniform plate cannot move. The other options
 * are sound. */
bh_status bh_check_holding(const bh_options *options, bh_error *error);

/* Collective, and agrees on its status. The same for each part of a plate that varies, once its
 * finest level is sampled. */
bh_status bh_hold_parts(bh_solver *solver, bh_error *error);

/* supports.c. Local. */
bh_status bh_check_supports(const bh_options *options, const Mesh *mesh, bh_error *error);
bh_status bh_check_supports_off_faces(const bh_options *options, const Mesh *mesh, bh_error *error);

/* Local. Copies the caller's supports, and gives the systems their restraints. Watch the store. */
void bh_build_supports(bh_solver *solver);

/* Collective. Sets solver->needs_double where a cycle in double precision may yet succeed. */
bh_status bh_measure_supports(bh_solver *solver, bh_error *error);

#endif
