/* The stresses of api/accuracy/stress_loads.h, at the Gauss points of a box of cells. */
#ifndef BH_API_ACCURACY_STRESSES_H
#define BH_API_ACCURACY_STRESSES_H

#include "api/accuracy/within_cells.h"

/* The deflection and its second derivatives. */
enum { U, XX, YY, XY, FIELDS };

typedef struct {
    const bh_solver *solver;
    Box cells;
    const double *field[FIELDS]; /* x runs fastest; U may be NULL */
    double *stress[FIELDS];      /* times the points' weights; zero at first */
} Stresses;

void bh_stress_too_stiff(const Stresses *on);
void bh_stress_slopes(const Stresses *on);

#endif
