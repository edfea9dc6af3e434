#include <math.h>

#include "mg/iteration.h"
#include "mg/lanczos.h"
#include "mg/restraint/restraint.h"

typedef struct {
    Iteration it;
    Shape shape;
    Lanczos lanczos;
    double z, first_z, checked_z; /* norms of the correction: the latest, and two earlier ones */
    double zq;                    /* its product with q */
} Cg;

/* Runs the cycle. */
static void precondition(Cg *cg, Shape shape) {
    Iteration *it = &cg->it;
    System *s = it->system;
    double sums[2];
    bh_precondition(it, shape);
    bh_system_dots(s, it->z, it->z, &s->q, sums);
    cg->zq = sums[1] / it->scale + (s->restraint ? bh_coupling_at_supports(s) : 0);
    cg->z = sqrt(sums[0]) / it->scale;
}

static double estimate(const Cg *cg) {
    const Iteration *it = &cg->it;
    double unit = it->progress->rule == UNTIL_ERROR ? sqrt(it->xx) : cg->first_z;
    return bh_relative_size(it, cg->z, unit / it->shortfall);
}

static double first_estimate(const Cg *cg) {
    return cg->it.progress->rule == UNTIL_ERROR ? estimate(cg)
                                                : bh_relative_size(&cg->it, cg->z, 0);
}

/* CG tolerates an unsymmetric cycle only if that is a good one. Where four steps gain less than a
 * digit, it starts again with the symmetric V-cycle, with which it always converges. */
static bool must_turn_symmetric(Cg *cg, int steps) {
    if (steps % 4 || cg->shape.symmetric || cg->it.system->restraint) return false;
    bool slow = cg->z > 0.1 * cg->checked_z;
    cg->checked_z = cg->z;
    bool is_additive = cg->it.system->mg->cycle.smoother.kind != BH_SMOOTHER_MVS;
    return slow && (!is_additive || is_lean(cg->shape)); /* an additive V-cycle is symmetric */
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

/* From zero, the first correction is the whole solution. Where its rounding shows, that would spoil
 * the step length and the next direction. It is then taken as it is, the second cycle smooths on
 * every level to remove the rounding, and CG starts from there. */
Outcome bh_flexible_cg(System *s, Start start, Progress *progress) {
    Cg cg = {.shape = s->mg->cycle.shape};
    Iteration *it = &cg.it;
    Outcome outcome = bh_begin_iteration(it, s, start == FROM_ZERO, progress);
    if (outcome != RUNNING) return outcome;
    double beta = 0, first_r = sqrt(it->rr);
    bool until_residual = progress->rule == UNTIL_RESIDUAL;
    precondition(&cg, cg.shape);
    cg.first_z = cg.checked_z = cg.z;
    outcome = bh_record(progress, true, first_estimate(&cg));
    if (outcome == CONVERGED && start == FROM_COARSE) return bh_finish_at_once(it);
    for (int steps = 1; outcome == RUNNING; steps++) {
        double sums[2];
        bh_system_combine(s, 1 / it->scale, it->z, beta, &s->p);
        bh_system_apply(s, &s->p, NULL, &s->q);
        bh_system_dots(s, &s->p, &s->q, &s->r, sums);
        if (s->restraint) bh_follow_direction(s, beta, sums);
        double pq = sums[0];
        if (!(pq > 0)) return BROKE_DOWN;
        bool plain = steps == 1 && start != FROM_COARSE && s->mg->cycle.rounding_shows;
        double step = plain ? 1 : bh_shortened(sums[1] / pq);
        bh_advance(it, step);
        bh_observe_shortfall(it, bh_extend_lanczos(&cg.lanczos, beta, step));

        if (until_residual) outcome = bh_record(progress, false, sqrt(it->rr) / first_r);
        if (outcome != RUNNING) break;
        bool turns = must_turn_symmetric(&cg, steps);
        if (turns) cg.shape = (Shape){.symmetric = true};
        precondition(&cg, plain ? (Shape){.corrects_twice = cg.shape.corrects_twice} : cg.shape);
        if (!until_residual) outcome = bh_record(progress, false, estimate(&cg));
        if (outcome <= CONVERGED) outcome = try_last_step(it, outcome);
        beta = plain || turns ? 0 : bh_shortened(-cg.zq / pq);
    }
    return outcome;
}
