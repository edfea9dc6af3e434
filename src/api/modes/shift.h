/* A foundation in proportion to the mass only shifts the squared frequencies. So a plate that
 * varies loses as much of one as it can, and gets one of our choice. Both depend on its maps, so
 * this happens while its solver is made. */
#ifndef BH_API_MODES_SHIFT_H
#define BH_API_MODES_SHIFT_H

#include <math.h>

#include "api/solver.h"
#include "fem/cell_map.h"

/* Of a cell of the finest mesh, over that of a cell with the Form's rigidity. */
static inline double relative_mass(const CellCoefficients *cell, bool follows_thickness) {
    return follows_thickness ? cbrt(cell->rigidity) : cell->rigidity > 0;
}

/* About the force per length that buckles a strip as long as the box's longest side. */
double bh_typical_force(const Form *form, const Mesh *box, double *length);

/* Collective. Changes the finest map, and fills in solver->shift. The parts must be weighed. */
bh_status bh_shift_foundation(bh_solver *solver, bh_error *error);

#endif
