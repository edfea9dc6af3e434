/* The dense 1D factors of form.h on a few consecutive cells, for set-up. */
#ifndef BH_FEM_LINE_MATRICES_H
#define BH_FEM_LINE_MATRICES_H

#include "fem/form.h"

/* A patch's two cells and their neighbours. */
enum { WINDOW_CELLS = 4, WINDOW_NODES = WINDOW_CELLS * MAX_DEGREE + 1 };

typedef wide WindowMatrix[WINDOW_NODES][WINDOW_NODES];

typedef struct {
    WindowMatrix mass, twist, bend; /* without the free edges' terms */
} LineMatrices;

/* Sums the terms of the cells from `first` on, and of the faces between them. Cells outside the
 * mesh add nothing. The rows of the nodes inside the two middle cells are complete. A periodic
 * direction of one or two cells has them in the window's second and third place. */
void bh_line_matrices(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                      AxisWeights weights, int64_t first, LineMatrices *matrices);

/* Whether the penalties make the interior penalty matrix of every direction positive definite. */
bool bh_form_is_definite(const Basis *basis, const Form *form, const Mesh *mesh);

#endif
