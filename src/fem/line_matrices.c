#include "fem/line_matrices.h"

#include <string.h>

#include "fem/dense.h"
#include "fem/poisson_tables.h"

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

enum { NO_CELL = -1 };

/* Between two cells, given by their first nodes. */
static void add_face(const Basis *basis, FaceWeights face, wide bending, int below, int above,
                     WindowMatrix bend) {
    int k = basis->degree;
    wide jump[WINDOW_NODES] = {0}, mean[WINDOW_NODES] = {0};
    for (int j = 0; j <= k && below != NO_CELL; j++) {
        jump[below + j] += basis->slope[1][j];
        mean[below + j] += face.share * basis->curvature[1][j];
    }
    for (int j = 0; j <= k && above != NO_CELL; j++) {
        jump[above + j] -= basis->slope[0][j];
        mean[above + j] += face.share * basis->curvature[0][j];
    }
    for (int i = 0; i <= WINDOW_CELLS * k; i++)
        for (int j = 0; j <= WINDOW_CELLS * k && (jump[i] != 0 || mean[i] != 0); j++)
            bend[i][j] += bending * (face.penalty * jump[i] * jump[j] - jump[i] * mean[j] -
                                     mean[i] * jump[j]);
}

static void merge_node(int from, int to, WindowMatrix matrix) {
    for (int j = 0; j < WINDOW_NODES; j++) matrix[to][j] += matrix[from][j], matrix[from][j] = 0;
    for (int i = 0; i < WINDOW_NODES; i++) matrix[i][to] += matrix[i][from], matrix[i][from] = 0;
}

/* One or two periodic cells are their own neighbours. A single one has but one vertex. */
static void add_ring(const Basis *basis, FaceWeights face, AxisWeights weights, int cells,
                     LineMatrices *matrices) {
    int k = basis->degree;
    for (int c = 1; c <= cells; c++) {
        add_cell(basis, weights, c * k, matrices);
        add_face(basis, face, weights.bending, c * k, (c % cells + 1) * k, matrices->bend);
    }
    if (cells > 1) return;
    merge_node(2 * k, k, matrices->mass);
    merge_node(2 * k, k, matrices->twist);
    merge_node(2 * k, k, matrices->bend);
}

void bh_line_matrices(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                      AxisWeights weights, int64_t first, LineMatrices *matrices) {
    memset(matrices, 0, sizeof *matrices);
    if (mesh_is_periodic(mesh, axis) && mesh->axis[axis].cells <= 2) {
        add_ring(basis, bh_face_weights(form, mesh, axis, 0), weights, (int)mesh->axis[axis].cells,
                 matrices);
        return;
    }
    int64_t cells = mesh_swept_count(mesh, axis);
    for (int c = 0, k = basis->degree; c < WINDOW_CELLS; c++) {
        int64_t cell = mesh_swept_cell(mesh, axis, first + c);
        if (cell < 0 || cell > cells) continue;
        if (cell < cells) add_cell(basis, weights, c * k, matrices);
        if (c > 0)
            add_face(basis, bh_face_weights(form, mesh, axis, cell), weights.bending,
                     cell > 0 ? (c - 1) * k : NO_CELL, cell < cells ? c * k : NO_CELL,
                     matrices->bend);
    }
}

/* The unstable modes oscillate from cell to cell or sit at an end, so a short line shows them. */
enum { SAMPLE_CELLS = 64, BAND = 2 * MAX_DEGREE + 1 };

static bool axis_is_definite(const Basis *basis, const Form *form, Mesh mesh, int axis) {
    mesh.axis[axis].cells = min64(mesh.axis[axis].cells, SAMPLE_CELLS);
    /* A periodic direction has the faces of one between mirrors. */
    if (mesh_is_periodic(&mesh, axis))
        mesh.axis[axis].end[0] = mesh.axis[axis].end[1] = END_SYMMETRIC;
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
        if (!(mesh->discontinuous ? bh_poisson_axis_is_definite : axis_is_definite)(basis, form,
                                                                                    *mesh, a))
            return false;
    return true;
}
