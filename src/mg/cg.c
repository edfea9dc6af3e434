#include <math.h>

#include "mg/iteration.h"

static double rounding_energy(const System *s) {
    return bh_rounding_energy(s->spectrum, s->level->x.real);
}

/* The first correction is the whole smooth solution. On a very fine mesh the energy of its rounding
 * to single precision would spoil the step length and the next direction. It is then taken as it
 * is, and CG starts after it. */
static bool first_step_is_plain(const System *s) {
    return rounding_energy(s) > LARGE_ROUNDING;
}

/* The second cycle has that rounding to remove, which takes all the smoothing. */
static Shape shape_after(const System *s, int steps) {
    Shape shape = s->mg->cycle.shape;
    if (steps == 1 && rounding_energy(s) > NOTICEABLE_ROUNDING) shape.unsmoothed_levels = 0;
    return shape;
}

/* Runs the cycle. Returns the correction's norm, and its product with q. */
static double precondition(const Iteration *it, int steps, double *zq) {
    System *s = it->system;
    double sums[2];
    bh_shaped_cycle(s->mg, s->level, shape_after(s, steps));
    bh_system_dots(s, it->z, it->z, &s->q, sums);
    *zq = sums[1] / it->scale;
    return sqrt(sums[0]) / it->scale;
}

/* What is left of the error, at most, once the latest correction is added as it is: three times the
 * mean rate, and no less than the last rate or a tenth. The first rate tells nothing of the rest.
 */
static double cautious_rate(const Progress *progress) {
    int n = progress->iterations;
    const double *history = progress->history;
    if (n < 2) return 1;
    double mean = pow(history[n] / history[1], 1.0 / (n - 1));
    return fmax(0.1, fmax(3 * mean, history[n] / history[n - 1]));
}

/* Ends the iteration if the correction at hand settles it. That spares a product, and the cycle
 * that would only confirm it. Where x is within tol already, the correction is a digit for free. */
static Outcome try_last_step(const Iteration *it, Outcome outcome) {
    Progress *progress = it->progress;
    double rate = cautious_rate(progress),
           expected = rate * progress->history[progress->iterations];
    if (progress->rule != UNTIL_ERROR || !(rate < 1) || expected > progress->tol) return outcome;
    bh_add_correction(it);
    return outcome == RUNNING ? bh_record(progress, false, expected) : outcome;
}

Outcome bh_flexible_cg(System *s, Start start, Progress *progress) {
    Iteration it;
    Outcome outcome = bh_begin_iteration(&it, s, start == FROM_ZERO, progress);
    if (outcome != RUNNING) return outcome;
    double zq = 0, beta = 0, first_r = sqrt(it.rr), first_z = precondition(&it, 0, &zq);
    outcome = bh_record(progress, true,
                        progress->rule == UNTIL_ERROR && it.xx > 0 ? first_z / sqrt(it.xx) : 1);
    if (outcome == CONVERGED && start == FROM_COARSE) return bh_finish_at_once(&it);
    for (int steps = 1; outcome == RUNNING; steps++) {
        double sums[2];
        bh_system_combine(s, 1 / it.scale, it.z, beta, &s->p);
        bh_system_apply(s, &s->p, NULL, &s->q);
        bh_system_dots(s, &s->p, &s->q, &s->r, sums);
        double pq = sums[0];
        if (!(pq > 0)) return BROKE_DOWN;
        bool plain = steps == 1 && first_step_is_plain(s);
        bh_advance(&it, plain ? 1 : bh_shortened(sums[1] / pq));

        if (progress->rule == UNTIL_RESIDUAL)
            outcome = bh_record(progress, false, sqrt(it.rr) / first_r);
        if (outcome != RUNNING) break;
        double z = precondition(&it, steps, &zq);
        if (progress->rule != UNTIL_RESIDUAL)
            outcome = bh_record(progress, false,
                                z / (progress->rule == UNTIL_ERROR ? sqrt(it.xx) : first_z));
        if (outcome <= CONVERGED) outcome = try_last_step(&it, outcome);
        beta = plain ? 0 : bh_shortened(-zq / pq);
    }
    return outcome;
}
