#include "fem/poisson_tables.h"

#include "fem/dense.h"

enum { MOST_MODES = 2 * MAX_NODES };

typedef struct {
    const Basis *basis;
    const Form *form;
    const Mesh *mesh;
    int axis;
} Direction;

typedef struct {
    wide jump, slope;
} Trace;

static Trace trace_of(const Basis *basis, int64_t node, int64_t face) {
    int k = basis->degree, j = (int)(node % (k + 1));
    if (node / (k + 1) == face) return (Trace){j == 0, basis->slope[0][j]};
    if (node / (k + 1) == face - 1) return (Trace){-(j == k), basis->slope[1][j]};
    return (Trace){0, 0};
}

/* Of the 1D mass matrix (derivative 0), or of the cells' part of L. */
static wide cell_entry(const Basis *basis, int derivative, int64_t row, int64_t column) {
    int nodes = basis->degree + 1;
    return row / nodes == column / nodes ? basis->product[derivative][row % nodes][column % nodes]
                                         : 0;
}

static wide penalized_entry(const Direction *d, int64_t row, int64_t column) {
    wide entry = cell_entry(d->basis, 1, row, column);
    for (int end = 0; end < 2; end++) {
        int64_t face = row / (d->basis->degree + 1) + end;
        FaceWeights weights = bh_face_weights(d->form, d->mesh, d->axis, face);
        Trace v = trace_of(d->basis, row, face), u = trace_of(d->basis, column, face);
        entry += weights.penalty * u.jump * v.jump +
                 weights.share * (u.slope * v.jump + u.jump * v.slope);
    }
    return entry;
}

/* The weights with which a row of `length` meets the first `count` sums (parity 0) or differences
 * of mirrored nodes. */
static double *emit_folded(const wide *row, int length, int count, int parity, wide factor,
                           double *table) {
    for (int j = 0; j < count; j++)
        *table++ = (double)(factor * (row[j] + (parity ? -1 : 1) * row[length - 1 - j]) / 2);
    return table;
}

static double *emit_folded_matrix(const Basis *basis, int derivative, wide factor, double *table) {
    int k = basis->degree;
    for (int parity = 0; parity < 2; parity++)
        for (int i = 0; i <= k / 2; i++)
            table =
                emit_folded(basis->product[derivative][i], k + 1, k / 2 + 1, parity, factor, table);
    return table;
}

/* Entries go out in the order of CellTable's fields. */
void bh_poisson_cell_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                           AxisWeights weights, double *table) {
    int k = basis->degree;
    table = emit_folded_matrix(basis, 0, 1, table);
    table = emit_folded_matrix(basis, 1, weights.tension, table);
    for (int parity = 0; parity < 2; parity++)
        table = emit_folded(basis->slope[0], k + 1, k / 2 + 1, parity, 1, table);
    const int64_t faces[3] = {0, 1, mesh->axis[axis].cells};
    for (int f = 0; f < 3; f++) {
        FaceWeights face = bh_face_weights(form, mesh, axis, faces[f]);
        *table++ = (double)(weights.tension * face.penalty);
        *table++ = (double)(weights.tension * face.share);
    }
}

/* A direction of one cell has half as many. The spare ones are zero, and safe to divide by. */
typedef struct {
    double value[MOST_MODES];
    wide vector[MOST_MODES][MOST_MODES];
} Modes;

/* Diagonalizes L against the mass on the functions phi[j] + mirror * phi[last - j], for the first
 * `count` nodes of a patch, into the modes from `first` on. */
static bool diagonalize(const Direction *d, int64_t vertex, int count, int mirror, int first,
                        Modes *modes) {
    int nodes = d->basis->degree + 1, last = 2 * nodes - 1;
    int64_t lowest = (vertex - 1) * nodes;
    double stiffness[MOST_MODES * MOST_MODES], mass[MOST_MODES * MOST_MODES],
        vectors[MOST_MODES * MOST_MODES];
    for (int n = 0; n < count * count; n++) {
        int64_t row = lowest + n / count, column = lowest + n % count;
        wide entry = penalized_entry(d, row, column);
        if (mirror) entry += mirror * penalized_entry(d, row, lowest + last - n % count);
        stiffness[n] = (double)((mirror ? 2 : 1) * entry);
        mass[n] = (double)((mirror ? 2 : 1) * cell_entry(d->basis, 0, row, column));
    }
    if (!bh_eigenpairs(count, stiffness, mass, modes->value + first, vectors)) return false;
    for (int n = 0; n < count * count; n++) {
        modes->vector[first + n / count][n % count] += vectors[n];
        modes->vector[first + n / count][last - n % count] += mirror * vectors[n];
    }
    return modes->value[first] > 0;
}

/* What a neighbour's value and its slope going outwards add to the right-hand side of a mode. */
static void side_weights(const Direction *d, int64_t vertex, const wide *mode, int end,
                         wide weights[2]) {
    int nodes = d->basis->degree + 1;
    int64_t face = end ? min64(vertex + 1, d->mesh->axis[d->axis].cells) : vertex - 1;
    FaceWeights of_face = bh_face_weights(d->form, d->mesh, d->axis, face);
    wide value = 0, inward_slope = 0;
    for (int j = 0; j < 2 * nodes; j++) {
        Trace trace = trace_of(d->basis, (vertex - 1) * nodes + j, face);
        value += (end ? -1 : 1) * trace.jump * mode[j];
        inward_slope += (end ? -1 : 1) * trace.slope * mode[j];
    }
    weights[0] = of_face.penalty * value + of_face.share * inward_slope;
    weights[1] = of_face.share * value;
}

/* Entries go out in the order of ModeRow's fields. */
static double *emit_row(const Direction *d, int64_t vertex, wide tension, const wide *mode,
                        int parity, double *table) {
    int nodes = d->basis->degree + 1;
    wide below[2], above[2], mass[MOST_MODES] = {0};
    table = emit_folded(mode, 2 * nodes, nodes, parity, 1, table);
    side_weights(d, vertex, mode, 0, below);
    side_weights(d, vertex, mode, 1, above);
    for (int f = 0; f < 2; f++)
        table = emit_folded((wide[]){below[f], above[f]}, 2, 1, parity, tension, table);
    for (int i = 0; i < 2 * nodes; i++)
        for (int j = 0; j < 2 * nodes; j++) mass[i] += cell_entry(d->basis, 0, i, j) * mode[j];
    return emit_folded(mass, 2 * nodes, nodes, parity, 1, table);
}

/* Entries go out in the order of PatchTable's fields. */
bool bh_poisson_patch_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                            AxisWeights weights, PatchKind kind, double *table) {
    const Direction d = {basis, form, mesh, axis};
    Vertices vertices = patches_of_kind(mesh, axis, kind);
    if (vertices.lo >= vertices.hi) return true;
    int nodes = basis->degree + 1, cells = (int)min64(mesh->axis[axis].cells, 2);
    Modes modes = {0};
    for (int i = 0; i < 2 * nodes; i++) modes.value[i] = 1;
    bool definite = kind == PATCH_MIDDLE
                        ? diagonalize(&d, vertices.lo, nodes, 1, 0, &modes) &&
                              diagonalize(&d, vertices.lo, nodes, -1, nodes, &modes)
                        : diagonalize(&d, vertices.lo, cells * nodes, 0, 0, &modes);

    for (int j = 1; j < nodes; j++) *table++ = (double)basis->slope[0][j];
    table = emit_folded_matrix(basis, 0, 1, table);
    for (int i = 0; i < 2 * nodes; i++)
        *table++ = i < cells * nodes ? (double)(weights.tension * modes.value[i]) : 1;
    for (int crossed = 0; crossed < 2; crossed++)
        for (int i = 0; i < 2 * nodes; i++)
            table = emit_row(&d, vertices.lo, weights.tension, modes.vector[i],
                             (i >= nodes) != crossed, table);
    return definite;
}

/* The unstable modes oscillate from cell to cell or sit at an end, so a short line shows them. */
bool bh_poisson_axis_is_definite(const Basis *basis, const Form *form, Mesh mesh, int axis) {
    enum { SAMPLE_CELLS = 64, BAND = 2 * MAX_NODES };
    mesh.axis[axis].cells = min64(mesh.axis[axis].cells, SAMPLE_CELLS);
    const Direction d = {basis, form, &mesh, axis};
    int unknowns = (basis->degree + 1) * (int)mesh.axis[axis].cells;
    double band[SAMPLE_CELLS * MAX_NODES][BAND] = {{0}};
    for (int row = 0; row < unknowns; row++)
        for (int n = 0; n < 2 * (basis->degree + 1) && row + n < unknowns; n++)
            band[row][n] = (double)penalized_entry(&d, row, row + n);
    return bh_band_cholesky(unknowns, BAND, (double *)band);
}
