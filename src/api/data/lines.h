/* A product of one function per direction has the product of their 1D integrals as its load vector.
 * So the host integrates along three lines only, and the back end multiplies. */
#ifndef BH_API_DATA_LINES_H
#define BH_API_DATA_LINES_H

#include "api/solver.h"

typedef struct {
    Box cells; /* those that get any load */
    wide scale;
    /* Fills the line with one factor's integrals against the 1D basis functions of the nodes that
     * the piece owns, over the cells `within` alone. It may use all of the solver's scratch but
     * `nodal`. */
    bh_status (*integrate)(void *factors, int axis, Box piece, Box within, double *line,
                           bh_error *error);
    void *factors;
    wide force; /* grows by what falls on this rank's nodes, the boundary's included */
} ProductLoad;

/* Local. Adds to the unknowns of `target`, in the units of the system's b. */
bh_status bh_assemble_product(bh_solver *solver, const System *system, ProductLoad *load,
                              Vector *target, bh_error *error);

#endif
