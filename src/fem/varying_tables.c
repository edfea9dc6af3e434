#include "fem/varying_tables.h"

#include <math.h>

#include "base/axis.h"

/* Orthonormal on [0, 1]. */
static wide legendre(int n, wide x) {
    wide previous = 0, value = 1;
    for (int m = 1; m <= n; m++) {
        wide next = ((2 * m - 1) * (2 * x - 1) * value - (m - 1) * previous) / m;
        previous = value;
        value = next;
    }
    return sqrtl(2 * n + 1) * value;
}

/* The coefficients from `first` to `last` of a derivative of each inner node's function. */
static double *put_coefficients(const Basis *basis, int derivative, int first, int last,
                                double *table) {
    const Tabulation *at = &basis->at_gauss;
    for (int n = first; n <= last; n++) {
        for (int j = 1; j < basis->degree; j++) {
            wide sum = 0;
            for (int p = 0; p < at->rule.count; p++)
                sum += at->rule.weight[p] * legendre(n, at->rule.point[p]) *
                       at->value[derivative][p][j];
            *table++ = (double)sum;
        }
    }
    return table;
}

static double *put_mixed(const Basis *basis, double *table) {
    const Tabulation *at = &basis->at_gauss;
    for (int i = 1; i < basis->degree; i++) {
        for (int j = 0; j <= basis->degree; j++) {
            wide sum = 0;
            for (int p = 0; p < at->rule.count; p++)
                sum += at->rule.weight[p] * at->value[2][p][i] * at->value[0][p][j];
            *table++ = (double)sum;
        }
    }
    return table;
}

void bh_varying_table(const Basis *basis, const Form *form, const Mesh *mesh,
                      const Weights *weights, wide mass, double *table) {
    int k = basis->degree;
    const AxisWeights *axis = weights->axis;
    bh_cell_table(basis, form, mesh, 0, (AxisWeights){.bending = 1, .twist = 1}, table);
    table = put_coefficients(basis, 0, 0, k, table + CELL_TABLE_SIZE(k));
    table = put_coefficients(basis, 1, 1, k - 1, table);
    table = put_coefficients(basis, 2, 0, k - 2, table);
    *table++ = 0.5;
    *table++ = sqrt(1.0 / 12);
    table = put_mixed(basis, table);
    for (int a = 0; a < 2; a++) *table++ = (double)axis[a].bending;
    for (int a = 0; a < 2; a++) *table++ = (double)axis[a].tension;
    *table++ = (double)(axis[0].twist * axis[1].twist * (1 - form->poisson_ratio));
    *table++ = (double)(axis[0].twist * axis[1].twist * form->poisson_ratio / 2);
    *table++ = (double)axis[0].foundation;
    *table = (double)mass;
}

void bh_interval_table(const Form *form, const Mesh *mesh, int axis, int64_t cell, double *table) {
    double width = axis_relative_width(&mesh->axis[axis], cell),
           both = width + axis_relative_width(&mesh->axis[axis], cell - 1);
    FaceWeights face = both > 0 ? bh_face_weights(form, mesh, axis, cell) : (FaceWeights){0};
    table[0] = width;
    table[1] = width > 0 ? 1 / width : 0;
    table[2] = face.share > 0 ? (double)(face.penalty / face.share) / both : 0;
    table[3] = face.share > 0 ? 1 / both : 0;
}
