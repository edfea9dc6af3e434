/* Places where no mesh gives the moments. */
#ifndef BH_API_ACCURACY_SINGULAR_H
#define BH_API_ACCURACY_SINGULAR_H

#include "api/solver.h"

typedef enum {
    REGULAR,
    AT_CORNER_OF_STEP,
    AT_CLAMPED_FREE_CORNER,
    AT_REENTRANT_CORNER,
    AT_SUPPORT,
    UNDER_POINT_LOAD
} Singularity;

/* Local; only a rank that has a cell at the reading knows. */
Singularity bh_singularity_at(const bh_solver *solver, const bh_reading *reading);

/* Completes "the moments at (x, y) are singular ", with a remedy. */
const char *bh_describe_singularity(Singularity kind);

#endif
