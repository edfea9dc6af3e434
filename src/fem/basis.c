#include "fem/basis.h"

#include <math.h>

#include "base/axis.h"

enum { NEWTON_STEPS = 8 };

typedef struct {
    wide value, slope, curvature;
} Jet;

/* For -1 < x < 1. */
static Jet legendre(int n, wide x) {
    wide previous = 1, value = x;
    for (int j = 2; j <= n; j++) {
        wide next = ((2 * j - 1) * x * value - (j - 1) * previous) / j;
        previous = value;
        value = next;
    }
    wide slope = n * (previous - x * value) / (1 - x * x);
    return (Jet){value, slope, (2 * x * slope - n * (n + 1) * value) / (1 - x * x)};
}

static Quadrature gauss(int count) {
    Quadrature rule = {.count = count};
    for (int i = 0; i < count; i++) {
        wide x = -cos(M_PI * (i + 0.75) / (count + 0.5));
        for (int step = 0; step < NEWTON_STEPS; step++) {
            Jet p = legendre(count, x);
            x -= p.value / p.slope;
        }
        wide slope = legendre(count, x).slope;
        rule.point[i] = (1 + x) / 2;
        rule.weight[i] = 1 / ((1 - x * x) * slope * slope);
    }
    return rule;
}

static wide lobatto_node(int degree, int i) {
    if (i == 0 || i == degree || 2 * i == degree) return (wide)i / degree;
    wide x = -cos(M_PI * i / degree);
    for (int step = 0; step < NEWTON_STEPS; step++) {
        Jet p = legendre(degree, x);
        x -= p.slope / p.curvature;
    }
    return (1 + x) / 2;
}

void bh_basis_at(const Basis *basis, wide x, int derivative, wide values[]) {
    for (int i = 0; i <= basis->degree; i++) {
        wide jet[4] = {1, 0, 0, 0};
        for (int j = 0; j <= basis->degree; j++) {
            if (j == i) continue;
            wide gap = basis->node[i] - basis->node[j], offset = x - basis->node[j];
            if (derivative > 2) jet[3] = (jet[3] * offset + 3 * jet[2]) / gap;
            if (derivative > 1) jet[2] = (jet[2] * offset + 2 * jet[1]) / gap;
            if (derivative > 0) jet[1] = (jet[1] * offset + jet[0]) / gap;
            jet[0] = jet[0] * offset / gap;
        }
        values[i] = jet[derivative];
    }
}

Tabulation bh_tabulate(const Basis *basis, Quadrature rule) {
    Tabulation table = {.rule = rule};
    for (int d = 0; d < 3; d++)
        for (int q = 0; q < rule.count; q++)
            bh_basis_at(basis, rule.point[q], d, table.value[d][q]);
    return table;
}

static void integrate_products(Basis *basis) {
    const Tabulation *at = &basis->at_gauss;
    for (int d = 0; d < 3; d++)
        for (int q = 0; q < at->rule.count; q++)
            for (int i = 0; i <= basis->degree; i++)
                for (int j = 0; j <= basis->degree; j++)
                    basis->product[d][i][j] +=
                        at->rule.weight[q] * at->value[d][q][i] * at->value[d][q][j];
}

void bh_basis_init(Basis *basis, int degree) {
    *basis = (Basis){.degree = degree};
    Quadrature nodes = {.count = degree + 1};
    for (int i = 0; i <= degree; i++) basis->node[i] = nodes.point[i] = lobatto_node(degree, i);
    for (int end = 0; end < 2; end++) {
        bh_basis_at(basis, end, 1, basis->slope[end]);
        bh_basis_at(basis, end, 2, basis->curvature[end]);
    }
    basis->at_gauss = bh_tabulate(basis, gauss(degree + 1));
    basis->at_finer_gauss = bh_tabulate(basis, gauss(degree + 2));
    basis->at_nodes = bh_tabulate(basis, nodes);
    basis->at_ends = bh_tabulate(basis, (Quadrature){.count = 2, .point = {0, 1}});
    integrate_products(basis);
}

double bh_node_coordinate(const Basis *basis, const Mesh *mesh, int axis, int64_t node) {
    int stride = mesh_cell_stride(mesh);
    return (double)axis_coordinate(&mesh->axis[axis], node / stride, basis->node[node % stride]);
}
