/* The Lagrange basis on the Gauss-Lobatto nodes of [0, 1]. Tables are worked out in long double,
 * so that each entry is rounded once. */
#ifndef BH_FEM_BASIS_H
#define BH_FEM_BASIS_H

#include "base/mesh.h"

enum { MAX_NODES = MAX_DEGREE + 1, MAX_POINTS = MAX_DEGREE + 2 };

typedef long double wide;

typedef struct {
    int count;
    wide point[MAX_POINTS], weight[MAX_POINTS];
} Quadrature;

/* The basis at a rule's points: by derivative, point and function. */
typedef struct {
    Quadrature rule;
    wide value[3][MAX_POINTS][MAX_NODES];
} Tabulation;

typedef struct {
    int degree;
    wide node[MAX_NODES];
    wide product[3][MAX_NODES][MAX_NODES]; /* integrals of products of the d-th derivatives */
    wide slope[2][MAX_NODES], curvature[2][MAX_NODES]; /* at 0 and at 1 */
    Tabulation at_gauss, at_finer_gauss;               /* degree + 1 and degree + 2 points */
    Tabulation at_nodes, at_ends;                      /* without weights */
} Basis;

void bh_basis_init(Basis *basis, int degree);

/* One derivative (0 to 3) of all degree + 1 functions at x. */
void bh_basis_at(const Basis *basis, wide x, int derivative, wide values[]);

Tabulation bh_tabulate(const Basis *basis, Quadrature rule);

double bh_node_coordinate(const Basis *basis, const Mesh *mesh, int axis, int64_t node);

#endif
