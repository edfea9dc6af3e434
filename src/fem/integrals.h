/* The right-hand side's terms over one tile of cells. */
#ifndef BH_FEM_INTEGRALS_H
#define BH_FEM_INTEGRALS_H

#include "fem/form.h"
#include "fem/projection.h"

/* A load, or on a face a boundary datum, on one mesh. */
typedef struct {
    const Field *field;
    const Projector *projector; /* NULL if the function is declared smooth */
    const Basis *basis;
    const Mesh *mesh;
    Box own;      /* the cells that add to the doubt, so that each does so once */
    double doubt; /* see Projected */
    bh_datum datum;
    bool is_nodal; /* a load without a function: scratch->nodal has it on the cells' nodes */
} Term;

/* The cells that a term covers. */
Box bh_term_cells(const Term *term);

/* Tests a load, or any datum on a face but a continuous element's value, with the basis
 * functions of those cells that are not missing, and divides by the matrix's scale. On success
 * *integrals has one value for each node of the cells, in the scratch. */
bh_status bh_integrate_term(Term *term, const Form *form, Box cells, TileScratch *scratch,
                            const double **integrals, bh_error *error);

/* The same, undivided, for a field along a line and the 1D basis of one row of cells. */
bh_status bh_integrate_line(Term *term, Box cells, TileScratch *scratch, const double **integrals,
                            bh_error *error);

/* For Poisson's equation: the integral of penalty * u - du/dn over the cells' part of a value's
 * face, with u in scratch->nodal. */
wide bh_integrate_flux(const Term *value, const Form *form, Box cells, TileScratch *scratch);

/* For a boundary value and one cell: the means over its face of each basis function times what the
 * interpolant misses, in the scratch. *missed is NULL if the nodes do the function justice. */
bh_status bh_integrate_missed(Term *term, Box cell, TileScratch *scratch, const double **missed,
                              bh_error *error);

#endif
