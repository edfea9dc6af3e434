/* The levels of a plate that varies: their meshes, and the maps of their coefficients. */
#ifndef BH_API_MAPS_LEVELS_H
#define BH_API_MAPS_LEVELS_H

#include "api/solver.h"

/* All are collective, and agree on their status. */

/* levels_finest.c. Samples the finest level, and settles the solver's form. */
bh_status bh_map_finest(bh_solver *solver, bh_error *error);

/* Gives a level's mesh a map. `fill` writes the rigidities and then the foundations of a rank's
 * inherited cells. */
typedef bh_status (*FillCells)(bh_solver *solver, const LevelPlan *plan, Box cells, double *values,
                               bh_error *error);
bh_status bh_map_level(bh_solver *solver, LevelPlan *plan, FillCells fill, bh_error *error);

/* levels_coarse.c. Adds the other levels to the hierarchy. */
bh_status bh_map_coarser(bh_solver *solver, double gather_below, bh_error *error);

/* Local. A FillCells for a coarse level, from the plan before it. */
bh_status bh_take_means(bh_solver *solver, const LevelPlan *plan, Box cells, double *values,
                        bh_error *error);

static inline bh_status no_room_for_maps(bh_error *error) {
    return BH_FAIL(error, BH_OUT_OF_MEMORY,
                   "out of memory for the coefficients; use fewer cells or more ranks");
}

#endif
