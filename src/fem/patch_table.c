/* One direction of a patch, as kernels read it: the 1D factors tested with its modes. */
#include <stddef.h>

#include "fem/patch_modes.h"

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
    window_multiply(k, line->mass, mode, mass);
    table = emit_folded(k, mass, k, parity, table);
    window_multiply(k, line->twist, mode, row);
    table = emit_folded(k, row, k, parity, table);
    window_multiply(k, line->bend, mode, row);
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
        window_multiply(k, line->twist, modes->vector[i], row);
        factors.bend[i] = modes->value[i];
        for (int j = 0; j < 2 * k - 1; j++)
            factors.twist[i][j] = (double)window_dot(k, modes->vector[j], row);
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
        window_multiply(k, line->mass, modes->vector[i], row);
        for (int n = 0; n <= 4 * k; n++) integral += row[n];
        *table++ = (double)integral;
    }
    for (int crossed = 0; crossed < 2; crossed++)
        for (int i = 0; i < count; i++)
            table = emit_row(basis, line, modes->vector[i], modes->value[i], (i >= k) != crossed,
                             table);
}

/* A patch takes a free end's terms into its twist, as L - m S. The product of two such twists has
 * all the terms of fem/form.h, except at a corner between free edges; see lines/edge_lines.h. */
static void add_free_end(const Basis *basis, int end, int node, const Modes *modes,
                         LineMatrices *line, PatchFactors *factors) {
    for (int j = 0; j <= basis->degree; j++) {
        int inner = end ? node - j : node + j;
        wide slope = -basis->slope[0][j],
             term = factors->half_ratio * factors->twist_weight * slope;
        line->twist[node][inner] -= term;
        line->twist[inner][node] -= term;
    }
    for (int i = 0; i < 2 * basis->degree - 1; i++) {
        wide slope = 0;
        for (int j = 0; j <= basis->degree; j++)
            slope -= basis->slope[0][j] * modes->vector[i][end ? node - j : node + j];
        factors->value[end][i] = (double)modes->vector[i][node];
        factors->slope[end][i] = (double)slope;
    }
}

bool bh_patch_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                    AxisWeights weights, PatchKind kind, bool corrected, double *table,
                    PatchFactors *factors) {
    int k = basis->degree;
    LineMatrices line;
    Modes modes;
    bool definite = bh_patch_modes(basis, form, mesh, axis, weights, kind, &line, &modes);

    /* The foundation only shifts the eigenvalues, and would drown them if it went in earlier. */
    wide shift = weights.foundation / mesh->dim;
    for (int i = 0; i < MAX_MODES; i++) modes.value[i] += (double)shift;
    for (int i = 0; i <= 4 * k; i++)
        for (int j = 0; j <= 4 * k; j++) line.bend[i][j] += shift * line.mass[i][j];
    *factors = factors_of(k, &line, &modes);
    for (int end = 0; end < 2; end++) {
        int node = free_node(mesh, axis, kind, end);
        if (node < 0) continue;
        factors->twist_weight = (double)weights.twist;
        factors->half_ratio = form->poisson_ratio / 2;
        add_free_end(basis, end, k + node, &modes, &line, factors);
    }
    emit_table(basis, &line, &modes, corrected ? factors : NULL, weights, table);
    return definite;
}
