#include "api/shapes/lagrange.h"

Lagrange bh_lagrange_of(const Basis *basis) {
    Lagrange made = {.count = basis->degree + 1};
    const Tabulation *gauss = &basis->at_gauss;
    for (int i = 0; i < made.count; i++) {
        wide product = 1, mean = 0;
        for (int j = 0; j < made.count; j++) {
            if (j != i) product *= basis->node[i] - basis->node[j];
            mean += gauss->rule.weight[j] * gauss->value[0][j][i];
        }
        made.node[i] = (double)basis->node[i];
        made.factor[i] = (double)(1 / product);
        made.point[i] = (double)gauss->rule.point[i];
        made.weight[i] = (double)gauss->rule.weight[i];
        made.mean[i] = (double)mean;
    }
    return made;
}

/* Each function is the product of the distances to the nodes before it and to those after it. */
static void evaluate(const Lagrange *basis, double position, double values[MAX_NODES]) {
    double before = 1, after = 1;
    for (int i = 0; i < basis->count; i++) {
        values[i] = basis->factor[i] * before;
        before *= position - basis->node[i];
    }
    for (int i = basis->count - 1; i >= 0; i--) {
        values[i] *= after;
        after *= position - basis->node[i];
    }
}

static double position_in(Interval cell, wide x) {
    return (double)((x - cell.lo) / (cell.hi - cell.lo));
}

void bh_lagrange_at(const Lagrange *basis, Interval cell, wide x, double values[MAX_NODES]) {
    evaluate(basis, position_in(cell, x), values);
}

void bh_lagrange_integrate(const Lagrange *basis, Interval cell, Interval part, wide at_lo,
                           wide at_hi, double integrals[MAX_NODES]) {
    wide length = interval_length(part);
    if (length == 0) return;
    double from = position_in(cell, part.lo), to = position_in(cell, part.hi);
    double first = (double)(at_lo * length), last = (double)(at_hi * length);
    for (int q = 0; q < basis->count; q++) {
        double t = basis->point[q], values[MAX_NODES];
        double weight = basis->weight[q] * (first + t * (last - first));
        evaluate(basis, from + t * (to - from), values);
        for (int i = 0; i < basis->count; i++) integrals[i] += weight * values[i];
    }
}
