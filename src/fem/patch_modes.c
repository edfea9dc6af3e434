#include "fem/patch_modes.h"

#include <math.h>
#include <string.h>

#include "fem/dense.h"

/* Diagonalizes bend against mass on the functions phi[node] + mirror * phi[4k - node], for `count`
 * nodes from `node` on, into the modes from `first` on. */
static bool diagonalize(int k, LineMatrices *line, int node, int count, int mirror, int first,
                        Modes *modes) {
    wide trial[MAX_MODES][WINDOW_NODES] = {{0}}, product[WINDOW_NODES];
    for (int i = 0; i < count; i++) {
        trial[i][4 * k - node - i] = mirror;
        trial[i][node + i] = 1;
    }
    double bend[MAX_MODES * MAX_MODES], mass[MAX_MODES * MAX_MODES], vectors[MAX_MODES * MAX_MODES];
    for (int i = 0; i < count; i++) {
        window_multiply(k, line->bend, trial[i], product);
        for (int j = 0; j < count; j++)
            bend[i * count + j] = (double)window_dot(k, trial[j], product);
        window_multiply(k, line->mass, trial[i], product);
        for (int j = 0; j < count; j++)
            mass[i * count + j] = (double)window_dot(k, trial[j], product);
    }
    if (!bh_eigenpairs(count, bend, mass, modes->value + first, vectors)) return false;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            for (int n = 0; n <= 4 * k; n++)
                modes->vector[first + i][n] += vectors[i * count + j] * trial[j][n];
    return true;
}

static void shift_window(int k, int shift, WindowMatrix matrix) {
    for (int i = 4 * k; i >= 0; i--)
        for (int j = 4 * k; j >= 0; j--)
            matrix[i][j] = i >= shift && j >= shift ? matrix[i - shift][j - shift] : 0;
}

static wide tested(int k, WindowMatrix matrix, const wide *u, const wide *v) {
    wide product[WINDOW_NODES];
    window_multiply(k, matrix, u, product);
    return window_dot(k, v, product);
}

/* A single cell with an open end can move as a rigid body. On a narrow strip those modes carry the
 * bending along it, which is tiny, so their values must be zero to more digits. Where there are
 * two, the first must be the constant, which alone does not twist. */
static void settle_rigid_modes(int k, LineMatrices *line, bool has_constant, Modes *modes) {
    wide ones[WINDOW_NODES], *first = modes->vector[0], *second = modes->vector[1];
    for (int n = 0; n <= 4 * k; n++) ones[n] = 1;
    if (has_constant) {
        wide angle =
            atan2l(tested(k, line->mass, ones, second), tested(k, line->mass, ones, first));
        for (int n = 0; n <= 4 * k; n++) {
            wide turned = cosl(angle) * first[n] + sinl(angle) * second[n];
            second[n] = cosl(angle) * second[n] - sinl(angle) * first[n];
            first[n] = turned;
        }
    }
    for (int i = 0; i < 2; i++)
        modes->value[i] =
            fmax((double)tested(k, line->bend, modes->vector[i], modes->vector[i]), 0);
}

bool bh_patch_modes(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                    AxisWeights weights, PatchKind kind, LineMatrices *line, Modes *modes) {
    int k = basis->degree, shift = patch_shift(mesh, axis);
    Vertices vertices = patches_of_kind(mesh, axis, kind);
    int64_t vertex = vertices.lo < vertices.hi ? vertices.lo : 1;
    bh_line_matrices(basis, form, mesh, axis, weights, vertex - 2, line);
    if (shift) {
        shift_window(k, shift, line->mass);
        shift_window(k, shift, line->twist);
        shift_window(k, shift, line->bend);
    }
    memset(modes, 0, sizeof *modes);
    for (int i = 0; i < MAX_MODES; i++) modes->value[i] = 1;
    if (patches_go_round(mesh, axis) || (kind == PATCH_MIDDLE && vertex > 1))
        return diagonalize(k, line, k + 1, k, 1, 0, modes) &&
               diagonalize(k, line, k + 1, k - 1, -1, k, modes) && modes->value[0] > 0 &&
               modes->value[k] > 0;

    Box unknowns = mesh_owned_unknowns(mesh, mesh_cells(mesh));
    int64_t offset = k * (2 - vertex) + shift;
    int node = (int)max64(unknowns.lo[axis] + offset, k + 1),
        end = (int)min64(unknowns.hi[axis] + offset, 3 * k);
    if (!diagonalize(k, line, node, end - node, 0, 0, modes)) return false;
    if (mesh->axis[axis].cells > 1 || !mesh_has_open_end(mesh, axis)) return modes->value[0] > 0;
    bool definite = modes->value[0] > -1e-9 * (double)weights.bending;
    settle_rigid_modes(k, line, mesh_is_open(mesh, axis, 0) && mesh_is_open(mesh, axis, 1), modes);
    return definite;
}
