/* A cell's 1D basis functions at any point, and their integrals over any part of the cell. Shapes
 * need so many of these that bh_basis_at() would be too slow. */
#ifndef BH_API_SHAPES_LAGRANGE_H
#define BH_API_SHAPES_LAGRANGE_H

#include "api/shapes/ruler.h"

typedef struct {
    int count;
    double node[MAX_NODES], factor[MAX_NODES];
    double point[MAX_NODES], weight[MAX_NODES]; /* Gauss's rule of `count` points on [0, 1] */
    double mean[MAX_NODES];                     /* of each function over the cell */
} Lagrange;

Lagrange bh_lagrange_of(const Basis *basis);

void bh_lagrange_at(const Lagrange *basis, Interval cell, wide x, double values[MAX_NODES]);

/* Adds the integrals over `part` of each function times a density, which is linear between its
 * values at the part's two ends. An empty part adds nothing. */
void bh_lagrange_integrate(const Lagrange *basis, Interval cell, Interval part, wide at_lo,
                           wide at_hi, double integrals[MAX_NODES]);

#endif
