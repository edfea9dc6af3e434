/* What the matrix of one patch depends on, on a plate that varies. */
#ifndef BH_FEM_PATCH_SHAPES_H
#define BH_FEM_PATCH_SHAPES_H

#include "fem/cell_map.h"

/* Its cells and their neighbours. The numbers are rounded, so that patches that differ only by
 * rounding are alike, and an inverse follows from them alone, so that all ranks get the same. */
typedef struct {
    float width[2][4]; /* relative; 0 beyond an end */
    float rigidity[4][4], foundation[2][2];
} PatchShape;

/* Whether the patch's cells differ too much for a fast diagonalization with their means. */
bool bh_patch_is_cut(const Weights *weights, const Mesh *mesh, int64_t x, int64_t y);

PatchShape bh_patch_shape(const Mesh *mesh, int64_t x, int64_t y);

/* As bh_invert_nodes(), on the inner nodes of such a patch. */
bool bh_invert_shape(const Basis *basis, const Form *form, const Weights *weights, const Mesh *mesh,
                     const PatchShape *shape, double *inverse);

#endif
