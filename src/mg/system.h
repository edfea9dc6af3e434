/* A level in double precision, where a Krylov method works: the finest, or for full multigrid each.
 */
#ifndef BH_MG_SYSTEM_H
#define BH_MG_SYSTEM_H

#include "mg/multigrid.h"

typedef struct Restraint Restraint;

typedef struct {
    Multigrid *mg;
    Level *level;
    Operator matrix;
    Spectrum spectrum;
    Vector x, p;    /* with ghosts; after a solve those of x are current */
    Vector b, r, q; /* on this rank's nodes alone; b is divided by the matrix's scale */
    Exchange halo, seam[3];
    Split cells;
    Restraint *restraint; /* NULL without supports and soft motions */

    /* For full multigrid, from this level to the next finer: as in Level. */
    Transfer transfer;
    Vector staged;
    Exchange scatter, gather;
    Exchange finer_halo; /* of what is restricted to this level */
} System;

/* Local. Builds the first `count` levels' systems. Watch store->exhausted. */
System *bh_build_systems(Multigrid *mg, Store *store, const Basis *basis, const Form *form,
                         int count);

/* The bytes of that call's vectors, by arithmetic alone. */
double bh_system_bytes(const Hierarchy *hierarchy, int count, int rank);

/* y = A x, or b - A x if b is given. Updates the ghosts of x. */
void bh_system_apply(System *system, Vector *x, const Vector *b, Vector *y);

void bh_system_update_ghosts(System *system, Vector *x);

/* Zeroes the unknowns of x. */
void bh_system_forget_solution(System *system);

/* y = a x + b y on the unknowns. */
void bh_system_combine(System *system, double a, const Vector *x, double b, Vector *y);

/* The Backend's `dots` and `update`, summed over all ranks. If a rank's back end has failed, all
 * get NaN, so that they leave the iteration together. */
void bh_system_dots(System *system, const Vector *x, const Vector *y, const Vector *z,
                    double sums[2]);
double bh_system_squared_norm(System *system, const Vector *x);
void bh_system_update(System *system, const Update *update, double sums[2]);

/* seams.c. Collective. A load is assembled on the last nodes of a periodic direction too. This
 * moves that share to the first ones. The system's r is lost. */
void bh_close_seams(System *system, Vector *load);

/* system_transfers.c. These are collective, and need the systems below the given one. */

/* Puts the restriction of a load on the unknowns in the next system's q. The load may be this
 * system's b or q; this system's q is lost, and p is left at zero. */
void bh_restrict_load(System *fine, const Vector *load);

/* Adds the restrictions of the first system's q to the b of all below it. */
void bh_share_load(System *systems);

/* Adds the next system's x to the unknowns of this one's. */
void bh_add_coarser_solution(System *fine);

#endif
