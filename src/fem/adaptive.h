/* Integrates over a part of a cell, one direction inside another. Each line is cut at its jumps,
 * and halved where it is otherwise rough, so a curved jump costs little more than a straight one.
 */
#ifndef BH_FEM_ADAPTIVE_H
#define BH_FEM_ADAPTIVE_H

#include "fem/adaptive_rule.h"
#include "fem/field.h"

enum { CELL_VALUES = MAX_NODES * MAX_NODES * MAX_NODES };

typedef struct {
    const AdaptiveRule *rule;
    const Field *field;
    UnitBox cell, part;
    int innermost;    /* a direction, best the one across the jump */
    double tolerance; /* for the mean over the part */
} AdaptiveJob;

typedef struct {
    double moments[CELL_VALUES]; /* integrals with each product of tests, x fastest */
    double doubt;                /* an estimate of the error that a limit left in their sum */
    double budget;               /* evaluations left; without any, nothing is subdivided */
} CellIntegrals;

/* Adds the part's share, in unit coordinates. */
bh_status bh_integrate_adaptively(const AdaptiveJob *job, CellIntegrals *integrals,
                                  bh_error *error);

#endif
