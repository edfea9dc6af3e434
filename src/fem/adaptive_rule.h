/* The tables of adaptive integration. */
#ifndef BH_FEM_ADAPTIVE_RULE_H
#define BH_FEM_ADAPTIVE_RULE_H

#include "fem/basis.h"

enum { RULE_POINTS = 7 };

/* A Gauss-Lobatto rule, whose end points leave a jump nowhere to hide, and the polynomials that the
 * function is tested with: Lagrange's on a cell's Gauss points. */
typedef struct {
    double point[RULE_POINTS], weight[RULE_POINTS];
    double null[2][RULE_POINTS]; /* give the two highest Legendre coefficients */
    int tests;
    double root[MAX_NODES], factor[MAX_NODES];
} AdaptiveRule;

AdaptiveRule bh_adaptive_rule(const Basis *basis);

#endif
