/* Knyazev's LOBPCG for the largest values of G x = value A x. A is a system's matrix, which its
 * cycle preconditions. G is symmetric, and may be indefinite. */
#ifndef BH_MG_LOBPCG_H
#define BH_MG_LOBPCG_H

#include "mg/krylov.h"
#include "mg/ritz.h"

enum { VECTORS_PER_PAIR = 4 };

typedef struct {
    Vector x, correction, direction, spare; /* on the system's unknowns */
    bool settled;                           /* it gets no correction */
    bool has_direction;
} Pair;

typedef struct {
    System *system;
    const Operator *g;
    int wanted, size; /* the pairs beyond those wanted speed up the last of them */
    Pair *pair;
    const Vector **basis;
    Ritz ritz; /* has the values */
    int iterations;
} PairBlock;

/* Local. For systems with at most this many unknowns on this rank. Watch store->exhausted. */
PairBlock bh_make_block(Store *store, int wanted, int size, int64_t unknowns);

/* Local. Lays the vectors out for a system. Their memory stays as it is. */
void bh_move_block(PairBlock *block, System *system, const Operator *g);

/* Collective. Improves the pairs' x until the wanted values are within tol, relative. If the
 * team cancels it, the outcome is some failure. */
Outcome bh_lobpcg(PairBlock *block, double tol, int max_iterations);

#endif
