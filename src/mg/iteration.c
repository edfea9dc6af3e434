#include "mg/iteration.h"

#include <float.h>
#include <math.h>

#include "mg/restraint/restraint.h"

double bh_shortened(double number) {
    int exponent = 0;
    double mantissa = (float)frexp(number, &exponent);
    return ldexp(mantissa, exponent);
}

/* The power of two that brings a norm near 1, for the V-cycle's narrow range of exponents. */
static double scale_for(double squared_norm) {
    return squared_norm > 0 ? ldexp(1, -ilogb(squared_norm) / 2) : 1;
}

Outcome bh_record(Progress *progress, bool first, double estimate) {
    if (first) progress->iterations = 0;
    if (!isfinite(estimate)) return BROKE_DOWN;
    progress->iterations += !first;
    progress->history[progress->iterations] = estimate;
    if (progress->monitor && !first)
        progress->monitor(progress->earlier_iterations + progress->iterations, estimate,
                          progress->monitor_context);
    if (estimate <= progress->tol) return CONVERGED;
    if (progress->team && bh_team_poll(progress->team)) return CANCELLED;
    return progress->iterations < progress->max_iterations ? RUNNING : OUT_OF_ITERATIONS;
}

/* Tells a zero residual from one whose squares underflow. */
static bool is_zero(System *s) {
    bh_system_combine(s, 1e200, &s->r, 0, &s->q);
    return bh_system_squared_norm(s, &s->q) == 0;
}

static void find_residual(System *s, bool x_is_zero) {
    if (x_is_zero)
        bh_system_combine(s, 1, &s->b, 0, &s->r);
    else
        bh_system_apply(s, &s->x, &s->b, &s->r);
    if (!s->restraint) return;
    bh_subtract_reactions(s, &s->r);
    bh_refresh_statics(s);
}

Outcome bh_begin_iteration(Iteration *it, System *s, bool x_is_zero, Progress *progress) {
    if (s->restraint) bh_begin_statics(s, x_is_zero);
    double xx = x_is_zero ? 0 : bh_system_squared_norm(s, &s->x);
    *it = (Iteration){.system = s,
                      .progress = progress,
                      .z = s->restraint ? &s->restraint->z : &s->level->x,
                      .xx = xx,
                      .shortfall = s->mg->cycle.shortfall};
    find_residual(s, x_is_zero);
    it->rr = it->peak_rr = bh_system_squared_norm(s, &s->r);
    progress->history[0] = 1;
    progress->iterations = 0;
    if (isnan(it->rr)) return BROKE_DOWN;
    if (it->rr < 1e-260 && !is_zero(s)) return OUT_OF_RANGE;
    if (it->rr < 1e-260 && !s->restraint) return bh_record(progress, true, 0);
    if (it->rr > 1e240) return OUT_OF_RANGE;
    it->scale = scale_for(it->rr);
    bh_system_combine(s, it->scale, &s->r, 0, &s->level->b);
    return RUNNING;
}

void bh_precondition(Iteration *it, Shape shape) {
    System *s = it->system;
    if (!s->restraint) {
        bh_shaped_cycle(s->mg, s->level, shape);
        return;
    }
    bh_correct_with_statics(s);
    it->scale = 1;
}

double bh_relative_size(const Iteration *it, double correction, double unit) {
    double size = unit == 0 ? 1 : correction / unit;
    const System *s = it->system;
    bool is_rounding = s->restraint && correction <= bh_rounding_of_statics(s, it->xx);
    return is_rounding ? fmin(size, it->progress->tol) : size;
}

/* Rounding a correction to single precision makes r far larger than b for a while, and r's own
 * rounding error from then stays in the recursion. Once r has fallen, it is recomputed if that
 * error could reach tol. */
static bool residual_has_drifted(const Iteration *it) {
    double drift = DBL_EPSILON * sqrt(it->peak_rr / it->xx) / it->system->spectrum.lowest;
    return it->progress->rule == UNTIL_ERROR && it->rr < 1e-2 * it->peak_rr &&
           drift > 10 * it->progress->tol;
}

void bh_advance(Iteration *it, double step) {
    System *s = it->system;
    double sums[2];
    it->scale = scale_for(it->rr);
    bh_system_update(s, &(Update){&s->x, &s->r, &s->level->b, &s->p, &s->q, step, it->scale}, sums);
    it->xx = sums[0];
    it->rr = sums[1];
    it->peak_rr = fmax(it->peak_rr, it->rr);
    if (!residual_has_drifted(it)) return;
    find_residual(s, false);
    bh_system_combine(s, it->scale, &s->r, 0, &s->level->b);
    it->peak_rr = it->rr;
}

/* The slowest part is seldom all of the error, so a good cycle's correction counts as it is. */
void bh_observe_shortfall(Iteration *it, double factor) {
    it->shortfall = fmax(it->shortfall, factor / 2);
}

void bh_add_correction(const Iteration *it) {
    bh_system_combine(it->system, 1 / it->scale, it->z, 1, &it->system->x);
}

Outcome bh_finish_at_once(const Iteration *it) {
    bh_add_correction(it);
    return bh_record(it->progress, false, it->progress->history[0]);
}
