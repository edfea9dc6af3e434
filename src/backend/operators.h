/* Builds the tables that a back end's kernels read. */
#ifndef BH_BACKEND_OPERATORS_H
#define BH_BACKEND_OPERATORS_H

#include "backend/store.h"
#include "biharm.h"
#include "fem/form.h"

/* For `apply` alone. */
Operator bh_make_operator(Store *store, const Basis *basis, const Form *form, const Mesh *mesh,
                          const Weights *weights, Real real);

/* The mass matrix in double, divided by the scale of the form's matrix. The kernels of Poisson's
 * element have no such term, so it gets an operator without tables, which must not be applied. */
Operator bh_make_mass(Store *store, const Basis *basis, const Form *form, const Mesh *mesh);

/* The matrix of -Δ in double, without the scale of these weights. */
Weights bh_stiffness_weights(const Mesh *mesh);
Operator bh_make_stiffness(Store *store, const Basis *basis, const Form *form, const Mesh *mesh);

typedef struct Inverse Inverse;

/* A solver's choice of local solver, and the inverses that its levels share. */
typedef struct {
    bh_local_solver kind;
    Inverse *inverses;
} LocalSolvers;

/* Adds what `smooth` needs for a box of patches. Returns false if a patch's matrix is not positive
 * definite. */
bool bh_add_patch_tables(Store *store, const Basis *basis, const Form *form, const Weights *weights,
                         Box patches, LocalSolvers *solvers, Operator *matrix);

/* Between two meshes, for a rank that holds `cells` of the finer. */
Transfer bh_make_transfer(Store *store, const Basis *basis, const Mesh *fine, const Mesh *coarse,
                          Box cells, Real real);

#endif
