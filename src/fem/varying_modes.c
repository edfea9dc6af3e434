/* The eigenbasis of one direction of a patch, between uneven lines. */
#include <string.h>

#include "base/axis.h"
#include "fem/dense.h"
#include "fem/varying_tables.h"

/* On the patch's inner nodes, by derivative: mass, stiffness and interior penalty. */
typedef struct {
    double entry[3][MAX_MODES][MAX_MODES];
} Factors;

void bh_patch_widths(const Axis *axis, int64_t vertex, float widths[4]) {
    for (int n = 0; n < 4; n++) widths[n] = (float)axis_relative_width(axis, vertex - 2 + n);
}

/* Cells count from the lower neighbour. */
static bool find_inner(int k, int cell, int node, int *inner) {
    *inner = (cell - 1) * k + node - 1;
    return *inner >= 0 && *inner < 2 * k - 1;
}

static void add_cell(const Basis *basis, int cell, double width, Factors *factors) {
    int k = basis->degree, row, column;
    const double weight[3] = {width, 1 / width, 1 / (width * width * width)};
    for (int i = 0; i <= k; i++)
        for (int j = 0; j <= k; j++)
            for (int d = 0;
                 d < 3 && find_inner(k, cell, i, &row) && find_inner(k, cell, j, &column); d++)
                factors->entry[d][row][column] += weight[d] * (double)basis->product[d][i][j];
}

static void add_lower_face(const Basis *basis, int cell, const float widths[4], FaceWeights face,
                           Factors *factors) {
    int k = basis->degree, inner;
    double jump[MAX_MODES] = {0}, mean[MAX_MODES] = {0};
    for (int end = 0; end < 2; end++) {
        for (int j = 0; j <= k && widths[cell - end] > 0; j++) {
            if (!find_inner(k, cell - end, j, &inner)) continue;
            jump[inner] += (1 - 2 * end) * (double)basis->slope[end][j] / widths[cell - end];
            mean[inner] += (double)basis->curvature[end][j] / widths[cell - end];
        }
    }
    double penalty = (double)(face.penalty / face.share),
           both = (double)widths[cell - 1] + widths[cell];
    for (int i = 0; i < 2 * k - 1; i++)
        for (int j = 0; j < 2 * k - 1; j++)
            factors->entry[2][i][j] +=
                (penalty * jump[i] * jump[j] + jump[i] * mean[j] + mean[i] * jump[j]) / both;
}

static double energy(int count, double matrix[MAX_MODES][MAX_MODES], const double *vector) {
    double sum = 0;
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++) sum += vector[i] * matrix[i][j] * vector[j];
    return sum;
}

bool bh_eigenbasis_table(const Basis *basis, const Form *form, const Mesh *mesh, int axis,
                         AxisWeights weights, int64_t vertex, bool corrected, double *table) {
    float widths[4];
    bh_patch_widths(&mesh->axis[axis], vertex, widths);
    Factors factors = {0};
    for (int cell = 1; cell < 4; cell++) {
        if (cell < 3 && widths[cell] > 0) add_cell(basis, cell, widths[cell], &factors);
        if (widths[cell - 1] + widths[cell] == 0) continue;
        FaceWeights face = bh_face_weights(form, mesh, axis, vertex - 2 + cell);
        if (face.share > 0) add_lower_face(basis, cell, widths, face, &factors);
    }

    /* A half patch has fewer unknowns. Its spare modes are zero, and safe to divide by. */
    int k = basis->degree, modes = 2 * k - 1, first = widths[1] > 0 ? 0 : k - 1;
    int count = (widths[2] > 0 ? modes : k) - first;
    double bend[MAX_MODES * MAX_MODES], mass[MAX_MODES * MAX_MODES], values[MAX_MODES],
        vectors[MAX_MODES * MAX_MODES];
    for (int n = 0; n < count * count; n++) {
        int i = first + n / count, j = first + n % count;
        mass[n] = factors.entry[0][i][j];
        bend[n] = (double)(weights.bending * factors.entry[2][i][j] +
                           weights.tension * factors.entry[1][i][j]);
    }
    bool definite = bh_eigenpairs(count, bend, mass, values, vectors);
    double *mode = memset(table, 0, EIGENBASIS_SIZE(k) * sizeof *table);
    double *diagonal = table + modes * modes;
    for (int i = 0; i < modes && definite; i++, mode += modes) {
        diagonal[i] = 1;
        if (i >= count) continue;
        memcpy(mode + first, vectors + i * count, count * sizeof *mode);
        double bending = energy(modes, factors.entry[2], mode),
               stiffness = energy(modes, factors.entry[1], mode);
        definite = bending > 0;
        diagonal[i] = (double)weights.bending * bending;
        diagonal[modes + i] = corrected ? (double)weights.twist * stiffness : 0;
        diagonal[2 * modes + i] = (double)weights.tension * stiffness;
    }
    return definite;
}
