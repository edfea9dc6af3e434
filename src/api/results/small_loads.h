/* Loads that are smaller than the mesh can show. Two meshes miss their moments alike, so comparing
 * them tells nothing, and the solver keeps a list of those near this rank's cells instead. */
#ifndef BH_API_RESULTS_SMALL_LOADS_H
#define BH_API_RESULTS_SMALL_LOADS_H

#include "api/results/fields.h"

/* Local. Takes any load, and keeps it if it is small. A point has radius 0. */
void bh_note_small_load(bh_solver *solver, const double centre[3], double radius, double force);
void bh_forget_small_loads(bh_solver *solver);

/* Local. Call it between the last note and the next function. */
void bh_sort_small_loads(bh_solver *solver);

/* Local. About how much of their effect the mesh misses, for a reading in one of this rank's cells.
 */
double bh_missed_near_loads(const bh_solver *solver, const bh_reading *reading, Box cell);

/* Local. Only the ranks near the point know it. */
bool bh_is_under_point_load(const bh_solver *solver, const double point[3]);

/* Local. How far the whole plate may be off, by the dimple that the mesh misses at one support, or
 * at the worst. On a plate that varies, these count only the supports in this rank's cells. */
double bh_shift_by_support(const bh_solver *solver, int64_t index);
double bh_shift_by_supports(const bh_solver *solver);

#endif
