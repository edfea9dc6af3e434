#include "fem/dense.h"
#include "fem/tables.h"

/* G of fem/form.h, with the twist's weight. */
static double at_free_ends(const PatchFactors *f, int i, int j) {
    return f->twist_weight * (f->value[0][i] * f->slope[0][j] + f->value[1][i] * f->slope[1][j]);
}

static double edge_terms(const PatchFactors f[2], const int row[3], const int column[3]) {
    double g[2], transposed[2], sum = 0;
    for (int a = 0; a < 2; a++) {
        g[a] = at_free_ends(f + a, row[a], column[a]);
        transposed[a] = at_free_ends(f + a, column[a], row[a]);
    }
    for (int a = 0; a < 2; a++)
        sum += f[a].half_ratio *
               (g[a] * transposed[!a] - (g[a] + transposed[a]) * f[!a].twist[row[!a]][column[!a]]);
    return sum;
}

static double entry(int dim, const PatchFactors *f, const int row[3], const int column[3]) {
    double sum = dim == 2 ? edge_terms(f, row, column) : 0;
    int differing = 0;
    FOR_AXES (a) differing += row[a] != column[a];
    for (int a = 0; a < dim; a++) {
        if (differing == 0) sum += f[a].bend[row[a]];
        for (int b = 0; b < a; b++)
            if (row[3 - a - b] == column[3 - a - b])
                sum += f[a].twist[row[a]][column[a]] * f[b].twist[row[b]][column[b]];
    }
    return sum;
}

bool bh_invert_patch(int dim, int degree, const PatchFactors factors[], double *inverse) {
    int m = 2 * degree - 1, across = dim == 2 ? m : m * m, size = m * across;
    for (int i = 0; i < size; i++)
        for (int j = i; j < size; j++)
            inverse[i * size + j] = entry(dim, factors, (int[]){i / across, i % m, i % across / m},
                                          (int[]){j / across, j % m, j % across / m});
    return bh_invert_definite(size, inverse);
}
