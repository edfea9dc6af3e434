#include "fem/adaptive_rule.h"

#include <math.h>

AdaptiveRule bh_adaptive_rule(const Basis *basis) {
    const double inner = sqrt((15 - 2 * sqrt(15)) / 33), outer = sqrt((15 + 2 * sqrt(15)) / 33);
    const double points[RULE_POINTS] = {-1, -outer, -inner, 0, inner, outer, 1};
    AdaptiveRule rule = {.tests = basis->degree + 1};
    for (int q = 0; q < RULE_POINTS; q++) {
        double x = points[q], s = x * x;
        double fifth = x * ((63 * s - 70) * s + 15) / 8;
        double sixth = (((231 * s - 315) * s + 105) * s - 5) / 16;
        rule.point[q] = (1 + x) / 2;
        rule.weight[q] = 1 / (42 * sixth * sixth);
        rule.null[0][q] = rule.weight[q] * fifth;
        rule.null[1][q] = rule.weight[q] * sixth;
    }
    const wide *roots = basis->at_gauss.rule.point;
    for (int i = 0; i < rule.tests; i++) {
        wide product = 1;
        for (int j = 0; j < rule.tests; j++) product *= j == i ? 1 : roots[i] - roots[j];
        rule.root[i] = (double)roots[i];
        rule.factor[i] = (double)(1 / product);
    }
    return rule;
}
