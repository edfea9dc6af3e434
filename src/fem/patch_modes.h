/* One direction of a patch: its 1D factors, and their eigenbasis. */
#ifndef BH_FEM_PATCH_MODES_H
#define BH_FEM_PATCH_MODES_H

#include "fem/line_matrices.h"
#include "fem/tables.h"

/* Vectors over the window of four cells: the patch's centre is node 2k. Where the patch has fewer
 * unknowns than inner nodes, the spare modes are zero, with a value that is safe to divide by. */
typedef struct {
    wide vector[MAX_MODES][WINDOW_NODES];
    double value[MAX_MODES];
} Modes;

static inline void window_multiply(int k, WindowMatrix matrix, const wide *vector, wide *product) {
    for (int i = 0; i <= 4 * k; i++) {
        product[i] = 0;
        for (int j = 0; j <= 4 * k; j++) product[i] += matrix[i][j] * vector[j];
    }
}

static inline wide window_dot(int k, const wide *u, const wide *v) {
    wide sum = 0;
    for (int i = 0; i <= 4 * k; i++) sum += u[i] * v[i];
    return sum;
}

/* Diagonalizes bend against mass. Returns false if bend is not as definite as it should be. */
bool bh_patch_modes(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                    AxisWeights weights, PatchKind kind, LineMatrices *line, Modes *modes);

#endif
