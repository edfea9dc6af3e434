/* Small symmetric matrices, of order n and stored by rows. These functions allocate nothing and
 * start no threads. A threaded LAPACK does both, and hangs or aborts if a limit forbids it. */
#ifndef BH_FEM_DENSE_H
#define BH_FEM_DENSE_H

#include <stdbool.h>

/* Each returns false if the matrix that it factors is not positive definite. */

/* Replaces A, of which it reads the upper triangle, by the upper triangular U with A = U^T U. */
bool bh_cholesky(int n, double *a);

/* The same for a band matrix: band[i * width + d] is the entry in row i and column i + d. */
bool bh_band_cholesky(int n, int width, double *band);

/* Replaces A, of which it reads the upper triangle, by its whole inverse. */
bool bh_invert_definite(int n, double *a);

/* Solves A v = value B v for a definite B, and destroys both. It reads their upper triangles. The
 * values ascend, and the rows of `vectors` are orthonormal under B. Also false if A is not finite.
 */
bool bh_eigenpairs(int n, double *a, double *b, double *values, double *vectors);

#endif
