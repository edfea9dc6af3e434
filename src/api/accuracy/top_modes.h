/* The part of a function that a lower degree would lose, from degree 3 on. */
#ifndef BH_API_ACCURACY_TOP_MODES_H
#define BH_API_ACCURACY_TOP_MODES_H

#include "api/solver.h"

/* A shape that vanishes at both ends of a cell, and whose curvature is a Legendre polynomial. */
typedef struct {
    double shape[MAX_NODES];     /* at the nodes */
    double amplitude[MAX_NODES]; /* in a function, as weights of its nodal values */
} TopMode;

/* Symmetry can remove the highest mode, so a share of the next counts too, if the degree allows. */
typedef struct {
    int count;
    TopMode mode[2];
} TopModes;

TopModes bh_top_modes(const Basis *basis);

/* Local. Adds to `target` what the source's cells lose along either direction, or the transpose of
 * that. The source needs its ghosts, and a transpose's seams are still open. */
void bh_add_top_modes(bh_solver *solver, bool transposed, const Vector *source, Vector *target);

#endif
