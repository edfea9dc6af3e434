/* The Rayleigh-Ritz step for G x = value A x, on a basis that may be nearly dependent. */
#ifndef BH_MG_RITZ_H
#define BH_MG_RITZ_H

#include "backend/store.h"

typedef struct {
    int room;        /* the most basis vectors, and the length of the rows of the next three */
    double *a, *g;   /* the basis' products under A and G; the caller fills the upper triangles */
    double *weights; /* row j combines the basis into the j-th vector, of unit length under A */
    double *values;  /* falling */
    double *work[4];
    int *kept;
} Ritz;

/* Watch store->exhausted. */
Ritz bh_make_ritz(Store *store, int room);

/* Finds the `count` largest pairs on n basis vectors, of which it prefers the earlier ones. False
 * if too few are independent, or if the products are not finite. */
bool bh_find_ritz_pairs(Ritz *ritz, int n, int count);

#endif
