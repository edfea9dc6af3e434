/* Poisson's interior penalty matrix, from integrals over cells and faces of the polynomials in
 * reference.h. Like that, it shares no code with the solver. */
#ifndef BH_TESTS_POISSON_REFERENCE_H
#define BH_TESTS_POISSON_REFERENCE_H

#include "fixture.h"

/* These return arrays on all nodes, x fastest, which are freed with the case. */
double *poisson_product(Case *c, const Mesh *mesh, const Form *form, const double *x);

/* Evaluates a function on the coarser of two meshes at the nodes of the finer, each from within its
 * own cell. Towards the coarser mesh it takes the transpose. */
double *poisson_transfer(Case *c, const Mesh *from, const Mesh *to, const double *x);

#endif
