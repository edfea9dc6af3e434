/* The coefficients that kernels read, as flat arrays. The headers in lines/ give their structure.
 */
#ifndef BH_FEM_TABLES_H
#define BH_FEM_TABLES_H

#include "base/patches.h"
#include "fem/form.h"

/* Entries of a CellTable (lines/cell_lines.h) and of a PatchTable (lines/patch_lines.h). */
#define CELL_TABLE_SIZE(k) (5 * ((k)-1) + 2 * ((k)-1) * ((k)-1) + ((k) + 1) * ((k) + 1) + 9)
#define PATCH_TABLE_SIZE(k) (2 * (k) + 1 + (2 * (k)-1) * (3 + 2 * (4 * (k) + 6)))

void bh_cell_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                   AxisWeights weights, double *table);

enum { MAX_MODES = 2 * MAX_DEGREE - 1 };

/* One direction of a patch in its eigenbasis, where mass is the identity. */
typedef struct {
    double bend[MAX_MODES], twist[MAX_MODES][MAX_MODES]; /* the second has no edge terms */
    double value[2][MAX_MODES], slope[2][MAX_MODES];     /* at the ends that are free; else zero */
    double twist_weight, half_ratio;
} PatchFactors;

/* Entries of an EdgeTable and of a CornerTable (lines/edge_lines.h). */
#define EDGE_TABLE_SIZE(k) (2 + ((k) + 1) * ((k) + 2))
#define CORNER_TABLE_SIZE(k) (2 + (k) + 1 + 2 * PATCH_KINDS * 4 * (2 * (k)-1))

void bh_edge_table(const Basis *basis, const Form *form, const Weights *weights, double *table);
void bh_corner_table(const Basis *basis, const Form *form, const Weights *weights,
                     PatchFactors factors[2][PATCH_KINDS], double *table);

/* Without `corrected`, the diagonal that the kernels divide by leaves out the twists. Returns false
 * if the patch's matrix is not positive definite. */
bool bh_patch_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                    AxisWeights weights, PatchKind kind, bool corrected, double *table,
                    PatchFactors *factors);

/* The dense inverse that Operator describes. Returns false if there is none. */
bool bh_invert_patch(int dim, int degree, const PatchFactors factors[], double *inverse);

/* The coarse cell that holds a fine node, and the coarse basis functions' values there. The two
 * meshes need not be nested. */
int64_t bh_interpolation_row(const Basis *basis, const Mesh *finer, const Mesh *coarser, int axis,
                             int64_t node, double weights[]);

#endif
