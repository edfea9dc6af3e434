/* The exact solvers of a plate that varies: on patches that a jump cuts, and on the coarsest mesh.
 */
#ifndef BH_BACKEND_EXACT_PATCHES_H
#define BH_BACKEND_EXACT_PATCHES_H

#include "backend/store.h"
#include "fem/form.h"

/* A level's matrix, as the cycle has it. */
typedef struct {
    const Basis *basis;
    const Form *form;
    const Weights *weights;
    const Mesh *mesh;
} Assembled;

/* Local, like all here. Patches that are alike share an inverse. With `all`, each patch has one.
 * Returns false if a matrix is not positive definite. Watch store->exhausted. */
bool bh_add_exact_patches(Store *store, Assembled level, Box patches, bool all, Operator *matrix);

/* The bytes of those inverses. It needs no basis. */
double bh_exact_patch_bytes(Assembled level, Box patches, bool all, Real real);

/* The inverse on all unknowns, in the back end's memory; NULL if there is none. */
const double *bh_invert_level(Store *store, Assembled level);

#endif
