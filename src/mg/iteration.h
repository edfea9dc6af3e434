/* What the outer iterations share: x, its residual, and the V-cycle's answer to that. */
#ifndef BH_MG_ITERATION_H
#define BH_MG_ITERATION_H

#include "mg/krylov.h"

typedef struct {
    System *system;
    Progress *progress;
    const Vector *z; /* the V-cycle's result: the correction times `scale` */
    double scale;
    double xx, rr, peak_rr; /* squared norms */
    double shortfall;       /* the error over the correction: as expected, or more as observed */
} Iteration;

/* Finds the residual, ready for the V-cycle. Returns RUNNING unless it is zero or out of range. */
Outcome bh_begin_iteration(Iteration *it, System *system, bool x_is_zero, Progress *progress);

/* Runs the cycle on the residual, for z. A restraint keeps to the shape that it has measured. */
void bh_precondition(Iteration *it, Shape shape);

/* The estimate from a correction's norm. `unit` is what that is relative to. */
double bh_relative_size(const Iteration *it, double correction, double unit);

/* Notes that V A shrinks some vector by this factor, so that the error may be that many times the
 * correction. */
void bh_observe_shortfall(Iteration *it, double factor);

/* x += step * p, given q = A p. */
void bh_advance(Iteration *it, double step);

/* x += the V-cycle's correction. The residual is then out of date. */
void bh_add_correction(const Iteration *it);

/* For a coarser mesh's solution that is within tol already. It still gets its correction, or its
 * derivatives would be no better than on that mesh. */
Outcome bh_finish_at_once(const Iteration *it);

/* Notes the estimate after one more iteration, or with `first` at the start, and judges it. */
Outcome bh_record(Progress *progress, bool first, double estimate);

/* A step length needs few digits. Dropping the rest also drops the round-off by which sums differ
 * from one partition to another, so that all give the same iterates. */
double bh_shortened(double number);

#endif
