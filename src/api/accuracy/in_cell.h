/* What one of this rank's cells shows of a reading's error. The system's p holds the difference to
 * a lower degree. All functions are local. */
#ifndef BH_API_ACCURACY_IN_CELL_H
#define BH_API_ACCURACY_IN_CELL_H

#include "api/results/fields.h"

typedef struct {
    bh_solver *solver;
    const bh_reading *reading;
    const Quantity *quantity;
    Box cell;
    wide position[2];             /* the reading's, in the cell */
    int cells_at_reading;         /* over which it takes the mean */
    double magnitude, difference; /* the quantity's largest in the cell */
} InCell;

/* degree_error.c. The part of the difference that counts as the reading's error. */
double bh_difference_in_cell(const InCell *in);

/* What that difference cannot show, and a narrower cell would mend. */
double bh_missed_along(const InCell *in, int axis);

/* How far a layer that hides at this rank's part of a clamped face may move the whole plate. The
 * face is 2 * axis + end. */
double bh_shift_by_clamp(bh_solver *solver, int face);

#endif
