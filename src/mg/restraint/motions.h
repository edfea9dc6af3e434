/* The motions of a plate as a whole, which its faces and its tension allow. */
#ifndef BH_MG_RESTRAINT_MOTIONS_H
#define BH_MG_RESTRAINT_MOTIONS_H

#include "biharm.h"
#include "fem/parts.h"

enum { MOST_MOTIONS = 3 };

/* offset + slope * t + cross * s, where t runs from 0 to 1 along the axis, and s across it. */
typedef struct {
    int axis;
    double offset, slope, cross;
} Motion;

/* They are orthogonal, and each has a mean square of 1. */
typedef struct {
    int count;
    Motion motion[MOST_MOTIONS];
} Motions;

/* Those that nothing but a foundation or supports would resist. */
Motions bh_motions(const Form *form, const Mesh *mesh);

/* The same if the foundation is so soft that they are solved apart from the bending; else none. */
Motions bh_soft_motions(const Form *form, const Mesh *mesh);

/* How many independent motions vanish at all supports. */
int bh_count_unheld(const Motions *motions, const Mesh *mesh, const bh_support *supports,
                    int64_t count);

/* Orthonormal combinations of the motions, by rows. The stiffest supports come first, and hold as
 * few as they can: later ones vanish there. Springs count up to the stiffness `most`. */
void bh_align_motions(const Motions *motions, const Mesh *mesh, const bh_support *supports,
                      int64_t count, double most, double rows[MOST_MOTIONS][MOST_MOTIONS]);

/* A combination's value at a point. What is only rounding counts as zero. */
double bh_combination_at(const Motions *motions, const Mesh *mesh, const double *row,
                         const double *point);

/* The foundation that is as stiff as the plate under this tension: the lowest bending mode of a
 * free plate is some 200 to 500 times stiffer. */
double bh_unit_foundation(const Form *form, const Mesh *mesh, double tension);

/* part_motions.c. The uniform plate that stands for a part, on the part's box. Its foundation
 * resists the part's motions about as little as the real one does. All above take these two. */
Form bh_part_form(const Form *form, const Part *part);

/* Makes a part's motions orthogonal under its foundation, or under the weight 1 if it has none,
 * with equal norms and a mean square of about 1. Returns the integral of weight times square. */
double bh_fit_motions(const Part *part, Motions *motions);

/* The system's, without its soft motions. */
Spectrum bh_bending_spectrum(const Form *form, const Mesh *mesh);

/* bh_rigid_dominance() of the motions that are not solved apart. */
double bh_remaining_dominance(const Form *form, const Mesh *mesh);

#endif
