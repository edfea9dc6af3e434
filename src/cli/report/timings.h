/* The solver's timers and counters, combined over the ranks. */
#ifndef CLI_REPORT_TIMINGS_H
#define CLI_REPORT_TIMINGS_H

#include "biharm.h"
#include "io/json.h"

/* Collective. Tables of the latest solve, with a row per level, finest first: "cells" and "grid"
 * have a column per direction, and the others one for each of "operations". */
json_t *timings_collect(MPI_Comm comm, const bh_solver *solver, int dim);

/* Local. The ranks per direction that hold a level. */
json_t *level_grid(const bh_level_info *level, int dim);

#endif
