/* A small dense matrix that need not be symmetric, and its factors. */
#ifndef BH_MG_RESTRAINT_LU_H
#define BH_MG_RESTRAINT_LU_H

#include "backend/store.h"

typedef struct {
    int n;
    double *entry; /* by rows; the caller fills these */
    double *unit;  /* and this, the factor of each row and column that brings them near 1 */
    int *pivot;
} Lu;

/* Watch store->exhausted. */
Lu bh_make_lu(Store *store, int n);

/* In place, with partial pivoting. A singular matrix gives solutions that are not finite. */
void bh_factor_lu(Lu *lu);

/* Replaces a right-hand side by the solution. */
void bh_solve_lu(const Lu *lu, double *values);

#endif
