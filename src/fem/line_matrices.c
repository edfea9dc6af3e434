#include "fem/line_matrices.h"

#include <string.h>

#include "fem/dense.h"

static void add_cell(const Basis *basis, AxisWeights weights, int node, LineMatrices *matrices) {
    for (int i = 0; i <= basis->degree; i++) {
        for (int j = 0; j <= basis->degree; j++) {
            wide stiffness = basis->product[1][i][j];
            matrices->mass[node + i][node + j] += basis->product[0][i][j];
            matrices->twist[node + i][node + j] += weights.twist * stiffness;
            matrices->bend[node + i][node + j] +=
                weights.bending * basis->product[2][i][j] + weights.tension * stiffness;
        }
    }
}

static void add_face(const Basis *basis, FaceWeights face, wide bending, int node, bool has_below,
                     bool has_above, WindowMatrix bend) {
    int k = basis->degree;
    wide jump[WINDOW_NODES] = {0}, mean[WINDOW_NODES] = {0};
    for (int j = 0; j <= k; j++) {
        jump[node - k + j] += has_below * basis->slope[1][j];
        jump[node + j] -= has_above * basis->slope[0][j];
        mean[node - k + j] += has_below * face.share * basis->curvature[1][j];
        mean[node + j] += has_above * face.share * basis->curvature[0][j];
    }
    for (int i = node - k; i <= node + k; i++)
        for (int j = node - k; j <= node + k; j++)
            bend[i][j] += bending * (face.penalty * jump[i] * jump[j] - jump[i] * mean[j] -
                                     mean[i] * jump[j]);
}

void bh_line_matrices(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                      AxisWeights weights, int64_t first, LineMatrices *matrices) {
    memset(matrices, 0, sizeof *matrices);
    int64_t cells = mesh->axis[axis].cells;
    for (int c = 0; c < WINDOW_CELLS; c++) {
        int64_t cell = first + c;
        if (cell < 0 || cell > cells) continue;
        if (cell < cells) add_cell(basis, weights, c * basis->degree, matrices);
        if (c > 0)
            add_face(basis, bh_face_weights(form, mesh, axis, cell), weights.bending,
                     c * basis->degree, cell > 0, cell < cells, matrices->bend);
    }
}

/* The unstable modes oscillate from cell to cell or sit at an end, so a short line shows them. */
enum { SAMPLE_CELLS = 64, BAND = 2 * MAX_DEGREE + 1 };

static bool axis_is_definite(const Basis *basis, const Form *form, Mesh mesh, int axis) {
    mesh.axis[axis].cells = min64(mesh.axis[axis].cells, SAMPLE_CELLS);
    int k = mesh.degree, cells = (int)mesh.axis[axis].cells, unknowns = k * cells - 1;
    double band[SAMPLE_CELLS * MAX_DEGREE][BAND] = {{0}};
    LineMatrices window;
    for (int cell = 0; cell < cells; cell++) {
        /* This window holds all terms that couple the cell's nodes to the nodes above them. */
        bh_line_matrices(basis, form, &mesh, axis, (AxisWeights){.bending = 1}, cell - 2, &window);
        for (int j = cell == 0; j < k; j++)
            for (int d = 0; d <= 2 * k - j; d++)
                band[k * cell + j - 1][d] = (double)window.bend[2 * k + j][2 * k + j + d];
    }
    return bh_band_cholesky(unknowns, BAND, (double *)band);
}

bool bh_form_is_definite(const Basis *basis, const Form *form, const Mesh *mesh) {
    for (int a = 0; a < mesh->dim; a++)
        if (!axis_is_definite(basis, form, *mesh, a)) return false;
    return true;
}
