/* The state of adaptive integration, and those of its steps that do not recurse. */
#ifndef BH_FEM_SLICES_H
#define BH_FEM_SLICES_H

#include "fem/adaptive.h"

/* Short intervals that hold a jump each, in rising order. */
enum { MOST_GAPS = 16 };
typedef struct {
    int count;
    double gap[MOST_GAPS][2];
} Gaps;

/* Directions are numbered by their depth here: 0 is the innermost. */
typedef struct {
    const AdaptiveJob *job;
    int axis[3], moments[4]; /* how many a slice has at each depth */
    double allowance[3];     /* the error that one interval may have */
    double x[3];             /* the user's coordinates of the present line */
    int cuts[3];             /* how many led to the present interval */
    double budget;
    Gaps *gaps;  /* if set, takes the jumps that are found */
    double hint; /* the middle of the last short chord of a feature, or 0 */
    bh_status status;
    bh_error *error;
} Nest;

/* The integrals over all directions inside one, at one point of it. */
typedef struct {
    double at, total, doubt;
    double moments[MAX_NODES * MAX_NODES];
} Slice;

typedef struct {
    double total, doubt, *moments;
} Sums;

/* Does nothing if `gaps` is NULL or full. */
void bh_note_gap(Gaps *gaps, const double gap[2]);

/* Fills slices of the innermost direction, whose places are set, with the function's values. */
void bh_sample_slices(Nest *nest, Slice *slices, int count);

/* Adds a slice's products with the tests along its direction. */
void bh_add_slice(const Nest *nest, int depth, const Slice *slice, double weight, Sums *sums);

/* Estimates the rule's error on an interval, from the slices at its points. */
double bh_error_of_slices(const AdaptiveRule *rule, const Slice *slices, double length);

#endif
