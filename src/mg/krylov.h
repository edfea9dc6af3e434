/* The outer iterations. All are collective, and improve the system's x. */
#ifndef BH_MG_KRYLOV_H
#define BH_MG_KRYLOV_H

#include "mg/system.h"

/* What is compared with tol. V is the V-cycle. */
typedef enum {
    UNTIL_ERROR,    /* |V r| / |x| */
    UNTIL_RESIDUAL, /* in CG |r| over its first value; in GMRES the next */
    UNTIL_REDUCTION /* |V r| over its first value */
} StoppingRule;

/* When to stop, and the record of an iteration. */
typedef struct {
    StoppingRule rule;
    double tol;
    int max_iterations;
    bh_monitor monitor;
    void *monitor_context;
    int earlier_iterations; /* that the monitor has seen */
    Team *team;             /* that may cancel; or NULL */

    int iterations;
    double *history; /* room for max_iterations + 1 */
} Progress;

/* From good to bad. */
typedef enum { RUNNING, CONVERGED, OUT_OF_ITERATIONS, BROKE_DOWN, OUT_OF_RANGE, CANCELLED } Outcome;

/* What x holds at first. Zero includes the boundary, and spares the first product. */
typedef enum { FROM_ZERO, FROM_GIVEN, FROM_COARSE } Start;

Outcome bh_flexible_cg(System *system, Start start, Progress *progress);

/* Vectors on the finest level's own nodes. */
typedef struct {
    int restart;
    Vector remainder;
    Vector *step, *image;
    double *image_norms; /* squared */
} GmresSpace;

GmresSpace bh_make_gmres_space(Store *store, const System *system, int restart);
Outcome bh_gmres(System *system, GmresSpace *space, Start start, Progress *progress);

/* One pass from the coarsest of the systems, one per level, to the finest. */
Outcome bh_full_multigrid(System *systems, Progress *progress);

/* The same, but on the finest level it only sets x to the next one's solution. */
void bh_start_from_coarse(System *systems, const Progress *progress);

#endif
