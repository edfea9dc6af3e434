#include "fem/dense.h"
#include "fem/tables.h"

static double entry(int dim, const PatchFactors *f, const int row[3], const int column[3]) {
    double sum = 0;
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
