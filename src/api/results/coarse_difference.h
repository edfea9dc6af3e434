/* The solution minus that of a mesh with half as many cells per direction. */
#ifndef BH_API_RESULTS_COARSE_DIFFERENCE_H
#define BH_API_RESULTS_COARSE_DIFFERENCE_H

#include "api/solver.h"

/* Collective. Leaves it in the finest system's p, with ghosts. Zero p before the next solve. */
void bh_find_coarse_difference(bh_solver *solver);

#endif
