/* Chooses the columns and rows of cells to halve. */
#ifndef BH_API_ACCURACY_MARKING_H
#define BH_API_ACCURACY_MARKING_H

#include "api/accuracy/targets.h"

/* Collective. `marks` has a zero per column and per row, and gets a 1 for those to halve. */
void bh_mark_cells(bh_solver *solver, const Targets *targets, double *const marks[2]);

#endif
