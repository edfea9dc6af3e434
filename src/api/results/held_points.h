/* Places of which the boundary and the supports tell something. Both functions are local. */
#ifndef BH_API_RESULTS_HELD_POINTS_H
#define BH_API_RESULTS_HELD_POINTS_H

#include "api/results/fields.h"

/* Such a reading has no error. */
bool bh_is_held_at_zero(const bh_solver *solver, const bh_reading *reading);

/* A force there twists the plate, and makes no dimple. */
bool bh_is_free_corner(const Mesh *mesh, const double point[2]);

#endif
