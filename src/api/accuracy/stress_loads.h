/* Loads that stand for what the mesh neglects: integrals of stresses from the solution against the
 * test functions' curvatures. */
#ifndef BH_API_ACCURACY_STRESS_LOADS_H
#define BH_API_ACCURACY_STRESS_LOADS_H

#include "api/solver.h"

typedef enum {
    /* The stiffness that a cell has too much of, for all that its mean is right: where its rigidity
     * scatters, and at degree 2 where its moment would vary. This form is never negative. */
    TOO_STIFF,
    /* The coefficients' linear parts within the cells. */
    COEFFICIENT_SLOPES
} Neglected;

/* Local. Adds to a vector like the system's b, whose seams are then still open. */
void bh_add_stress_load(bh_solver *solver, Neglected what, Vector *load);

#endif
