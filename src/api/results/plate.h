/* What the solver tells of its plate. */
#ifndef BH_API_RESULTS_PLATE_H
#define BH_API_RESULTS_PLATE_H

#include "api/solver.h"

/* Collective. Fills in solver->plate. */
bh_status bh_survey_plate(bh_solver *solver, bh_error *error);

/* Local. A search for modes alters the foundation, but the caller must read their own. The first
 * comes before the map changes; the second, after the survey, takes the caller's option. */
void bh_keep_foundation(bh_solver *solver);
void bh_restate_foundation(bh_solver *solver, double uniform_part);

#endif
