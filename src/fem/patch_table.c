/* One direction of a patch: its eigenbasis, and the 1D factors tested with it. */
#include <stddef.h>

#include "fem/dense.h"
#include "fem/line_matrices.h"
#include "fem/tables.h"

/* Vectors over the window of four cells: the patch's vertex is node 2k. */
typedef struct {
    wide vector[MAX_MODES][WINDOW_NODES];
    double value[MAX_MODES];
} Modes;

static void multiply(int k, WindowMatrix matrix, const wide *vector, wide *product) {
    for (int i = 0; i <= 4 * k; i++) {
        product[i] = 0;
        for (int j = 0; j <= 4 * k; j++) product[i] += matrix[i][j] * vector[j];
    }
}

static wide dot(int k, const wide *u, const wide *v) {
    wide sum = 0;
    for (int i = 0; i <= 4 * k; i++) sum += u[i] * v[i];
    return sum;
}

/* Diagonalizes bend against mass on the functions phi[node] + mirror * phi[4k - node], for `count`
 * nodes from k + 1 on, into the modes from `first` on. */
static bool diagonalize(int k, LineMatrices *line, int count, int mirror, int first, Modes *modes) {
    wide trial[MAX_MODES][WINDOW_NODES] = {{0}}, product[WINDOW_NODES];
    for (int i = 0; i < count; i++) {
        trial[i][3 * k - 1 - i] = mirror;
        trial[i][k + 1 + i] = 1;
    }
    double bend[MAX_MODES * MAX_MODES], mass[MAX_MODES * MAX_MODES], vectors[MAX_MODES * MAX_MODES];
    for (int i = 0; i < count; i++) {
        multiply(k, line->bend, trial[i], product);
        for (int j = 0; j < count; j++) bend[i * count + j] = (double)dot(k, trial[j], product);
        multiply(k, line->mass, trial[i], product);
        for (int j = 0; j < count; j++) mass[i * count + j] = (double)dot(k, trial[j], product);
    }
    if (!bh_eigenpairs(count, bend, mass, modes->value + first, vectors)) return false;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            for (int n = 0; n <= 4 * k; n++)
                modes->vector[first + i][n] += vectors[i * count + j] * trial[j][n];
    return modes->value[first] > 0;
}

/* The weights with which a row meets the sums (parity 0) or differences of mirrored nodes, from
 * `node` up to the vertex. */
static double *emit_folded(int k, const wide *row, int node, int parity, double *table) {
    for (int n = node; n <= 2 * k; n++)
        *table++ = (double)((row[n] + (parity ? -1 : 1) * row[4 * k - n]) / 2);
    return table;
}

/* Beyond the patch's ends, a row of bend is a combination of the neighbour's slope and curvature
 * at the face. Finds the two weights on one side. */
static void neighbour_weights(const Basis *basis, const wide *row, int side, wide weights[2]) {
    int k = basis->degree;
    wide ss = 0, sc = 0, cc = 0, rs = 0, rc = 0;
    for (int j = 1; j <= k; j++) {
        wide s = basis->slope[0][j], c = basis->curvature[0][j], r = row[side ? 3 * k + j : k - j];
        ss += s * s, sc += s * c, cc += c * c, rs += r * s, rc += r * c;
    }
    weights[0] = (rs * cc - rc * sc) / (ss * cc - sc * sc);
    weights[1] = (rc * ss - rs * sc) / (ss * cc - sc * sc);
}

/* Entries go out in the order of ModeRow's fields. */
static double *emit_row(const Basis *basis, LineMatrices *line, const wide *mode, double value,
                        int parity, double *table) {
    int k = basis->degree;
    wide mass[WINDOW_NODES], row[WINDOW_NODES], below[2], above[2], sign = parity ? -1 : 1;
    multiply(k, line->mass, mode, mass);
    table = emit_folded(k, mass, k, parity, table);
    multiply(k, line->twist, mode, row);
    table = emit_folded(k, row, k, parity, table);
    multiply(k, line->bend, mode, row);
    neighbour_weights(basis, row, 0, below);
    neighbour_weights(basis, row, 1, above);
    for (int f = 0; f < 2; f++) *table++ = (double)((below[f] + sign * above[f]) / 2);
    table = emit_folded(k, row, k, parity, table);
    *table++ = (double)((row[k] + sign * row[3 * k] - value * (mass[k] + sign * mass[3 * k])) / 2);
    return emit_folded(k, mode, k + 1, parity, table);
}

static PatchFactors factors_of(int k, LineMatrices *line, const Modes *modes) {
    PatchFactors factors = {0};
    for (int i = 0; i < 2 * k - 1; i++) {
        wide row[WINDOW_NODES];
        multiply(k, line->twist, modes->vector[i], row);
        factors.bend[i] = modes->value[i];
        for (int j = 0; j < 2 * k - 1; j++)
            factors.twist[i][j] = (double)dot(k, modes->vector[j], row);
    }
    return factors;
}

/* Entries go out in the order of PatchTable's fields. `twists` may be NULL. */
static void emit_table(const Basis *basis, LineMatrices *line, const Modes *modes,
                       const PatchFactors *twists, AxisWeights weights, double *table) {
    int k = basis->degree, count = 2 * k - 1;
    for (int j = 1; j <= k; j++) *table++ = (double)basis->slope[0][j];
    for (int j = 1; j <= k; j++) *table++ = (double)basis->curvature[0][j];
    *table++ = (double)weights.foundation;
    for (int i = 0; i < count; i++) {
        wide row[WINDOW_NODES], integral = 0;
        *table++ = modes->value[i];
        *table++ = twists ? twists->twist[i][i] : 0;
        multiply(k, line->mass, modes->vector[i], row);
        for (int n = 0; n <= 4 * k; n++) integral += row[n];
        *table++ = (double)integral;
    }
    for (int crossed = 0; crossed < 2; crossed++)
        for (int i = 0; i < count; i++)
            table = emit_row(basis, line, modes->vector[i], modes->value[i], (i >= k) != crossed,
                             table);
}

bool bh_patch_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                    AxisWeights weights, PatchKind kind, bool corrected, double *table,
                    PatchFactors *factors) {
    int k = basis->degree;
    int64_t cells = mesh->cells[axis];
    bool middle = kind == PATCH_MIDDLE && cells > 3;
    int64_t vertex = middle ? 2 : kind == PATCH_LAST ? last_patch(cells) : 1;
    LineMatrices line;
    bh_line_matrices(basis, form, mesh, axis, weights, vertex - 2, &line);

    /* On a single cell the spare modes stay zero, with a value that is safe to divide by. */
    Modes modes = {0};
    for (int i = 0; i < MAX_MODES; i++) modes.value[i] = 1;
    bool definite = middle ? diagonalize(k, &line, k, 1, 0, &modes) &&
                                 diagonalize(k, &line, k - 1, -1, k, &modes)
                           : diagonalize(k, &line, cells == 1 ? k - 1 : 2 * k - 1, 0, 0, &modes);

    /* The foundation only shifts the eigenvalues, and would drown them if it went in earlier. */
    wide shift = weights.foundation / mesh->dim;
    for (int i = 0; i < MAX_MODES; i++) modes.value[i] += (double)shift;
    for (int i = 0; i <= 4 * k; i++)
        for (int j = 0; j <= 4 * k; j++) line.bend[i][j] += shift * line.mass[i][j];
    *factors = factors_of(k, &line, &modes);
    emit_table(basis, &line, &modes, corrected ? factors : NULL, weights, table);
    return definite;
}
