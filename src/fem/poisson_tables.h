/* The tables of Poisson's element. Its form is that of fem/form.h with a tension alone: the sum
 * over the directions of tension * L x mass x mass, where L is the interior penalty matrix of the
 * slopes. A face adds  penalty [u][v] + share (sum of u' on both sides) [v] + its transpose  to L,
 * with the FaceWeights of fem/form.h. [u] is the value above the face less that below. */
#ifndef BH_FEM_POISSON_TABLES_H
#define BH_FEM_POISSON_TABLES_H

#include "base/patches.h"
#include "fem/form.h"

/* Entries of the tables in lines/poisson_cell_lines.h and lines/poisson_patch_lines.h. */
#define FOLDED_MATRIX_SIZE(k) (2 * ((k) / 2 + 1) * ((k) / 2 + 1))
#define POISSON_CELL_TABLE_SIZE(k) (2 * FOLDED_MATRIX_SIZE(k) + 2 * ((k) / 2 + 1) + 6)
#define POISSON_PATCH_TABLE_SIZE(k) ((k) + FOLDED_MATRIX_SIZE(k) + 2 * ((k) + 1) * (4 * (k) + 9))

void bh_poisson_cell_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                           AxisWeights weights, double *table);

/* Returns false if the patch's matrix is not positive definite. A kind that the direction lacks
 * gets no entries. */
bool bh_poisson_patch_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                            AxisWeights weights, PatchKind kind, double *table);

bool bh_poisson_axis_is_definite(const Basis *basis, const Form *form, Mesh mesh, int axis);

#endif
