/* What a system's matrix leaves out: point supports, and the motions that only they or a soft
 * foundation resist. docs/supports.md derives the method.
 *
 * The solution is x + Z a, where Z holds those motions and x has no part in them. With the
 * reactions f, the supports' compliances D, G = C Z, and e the foundation times the area,
 *     A x + C^T f = b  but for a load of the shape M Z,
 *     C x + G a = D f,
 *     G^T f + e a = Z^T b.
 * On a plate that varies each motion belongs to one part, and M has the weight of its Frame.
 * The Krylov methods iterate on x alone, and each correction solves for f and a afresh.
 *
 * A list of "statics" has a number per support and then one per motion, in the user's units. All
 * functions are collective unless they say otherwise. */
#ifndef BH_MG_RESTRAINT_RESTRAINT_H
#define BH_MG_RESTRAINT_RESTRAINT_H

#include "mg/restraint/frames.h"
#include "mg/restraint/lu.h"
#include "mg/restraint/points.h"

struct Restraint {
    int supports, motions, statics;    /* the counts */
    double scale, bedding[MOST_APART]; /* the level's scale, and e */
    Points points;
    Vector shape[MOST_APART], mean[MOST_APART]; /* Z, and M Z over Z^T M Z */
    double (*lever)[MOST_APART];                /* G */
    double *compliance;
    double *flexibility; /* S = C V C^T with the cycle V, by rows */
    double least_pivot;  /* of S + D, over its diagonal: how well the mesh tells supports apart */
    Lu equations;        /* of a correction's statics */
    Lu stiffness;        /* the same with little of S, for the energy of a deflection */

    Vector z;      /* the correction; after a solve, x before its motions were added */
    double *found; /* f and a. All levels share them, so each starts from the last one's f. */
    double *unmet; /* G a - D f, and then Z^T b - G^T f - e a */
    double *change, *work;
    double *aim;         /* what the correction should be at the supports */
    double *of_z, *of_p; /* what it is there, and CG's direction */
    double *pull;        /* the forces with which the supports resist that direction */
    Lu overlaps;         /* see confinement.c */
};

/* build.c */

/* Local. Gives the systems their restraints, if they need any. Watch store->exhausted. */
void bh_add_restraints(System *systems, int count, Store *store, const Basis *basis,
                       const Form *form, const bh_support *supports, int support_count);

/* The bytes of their vectors, by arithmetic alone. */
double bh_restraint_bytes(const Hierarchy *hierarchy, int count, int rank, const Form *form,
                          int64_t supports);

/* flexibility.c. Finds S, by a cycle per support. Returns a support that the finest mesh, in the
 * cycle's precision, cannot tell from those before it, or -1. Coarser levels soften their supports
 * instead.
 */
int bh_measure_restraints(System *systems, int count);

/* correction.c */

/* Takes the motions out of a deflection. */
void bh_remove_motions(System *system, Vector *x);

/* Local. x += Z a, with the a of these statics. */
void bh_add_motions(System *system, const double *statics, Vector *x);

/* resultants = Z^T load. */
void bh_find_resultants(System *system, const Vector *load, double resultants[MOST_APART]);

/* z = V load, without motions. The load loses its resultants. */
void bh_balanced_cycle(System *system, Vector *load, Vector *z);

/* For a plate without supports, on whole deflections x + Z a: y is the matrix times x, and z a
 * cycle's answer to the load. Both lose their input. */
void bh_product_with_motions(System *system, Vector *x, Vector *y);
void bh_cycle_with_motions(System *system, Shape shape, Vector *load, Vector *z);

/* Solves the three equations with V for the inverse of A. `change` comes with the supports' gaps
 * and the unbalanced resultants, and leaves with the statics. Their forces are taken out of the
 * load. */
void bh_restrained_cycle(System *system, Vector *load, Vector *z);

/* tracking.c: the statics during a solve. */

/* Local. */
void bh_forget_reactions(System *system);

/* Before an iteration, which starts from the statics at hand. */
void bh_begin_statics(System *system, bool x_is_zero);

/* Finds afresh what the statics leave unmet, whenever the residual is found afresh. */
void bh_refresh_statics(System *system);

/* Local. load -= C^T f. */
void bh_subtract_reactions(System *system, Vector *load);

/* From the system's r to z. It updates the statics. */
void bh_correct_with_statics(System *system);

/* Local. The norm of a correction that is only rounding, given x's squared norm. */
double bh_rounding_of_statics(const System *system, double xx);

/* Local. For CG's p = z + beta p, adds the supports' part to sums = {p.Ap, p.r}. */
void bh_follow_direction(System *system, double beta, double sums[2]);

/* After each of CG's corrections: their part of z.Ap. */
double bh_coupling_at_supports(System *system);

/* After a solve, copies x to z and adds the motions to x. Returns the relative error that the
 * rounding of the data can cause by way of them. */
double bh_finish_statics(System *system);

/* confinement.c: for methods that keep whole deflections, motions included, on the supports. */

/* Local. Watch store->exhausted. */
void bh_prepare_confinement(System *system, Store *store);

/* Moves the nodes around rigid and stiff supports so that x vanishes there. */
void bh_confine(System *system, Vector *x);

/* y += the springs' forces under x. */
void bh_add_spring_forces(System *system, const Vector *x, Vector *y);

/* z = the cycle's answer to a load, which is lost. Returns their product. */
double bh_confined_cycle(System *system, Vector *load, Vector *z);

#endif
