/* Restarted GMRES with the V-cycle V on the left, in a form that lets V be inexact.
 *
 * The textbook form applies V A to its basis, and takes V for linear. This one keeps a point x and
 * its residual r in double, and applies V to r afresh. Differences of those corrections are the
 * images under V A of the steps between the points. The iterate is x + p, with the p in the steps'
 * span that leaves the least remainder V (r - A p). In exact arithmetic the two forms agree. */
#include <math.h>

#include "mg/iteration.h"

GmresSpace bh_make_gmres_space(Store *store, const System *system, int restart) {
    GmresSpace space = {.restart = restart,
                        .remainder = bh_store_vector(store, FLOAT64, system->r.nodes),
                        .step = bh_store_host(store, restart, sizeof(Vector)),
                        .image = bh_store_host(store, restart, sizeof(Vector)),
                        .image_norms = bh_store_host(store, restart, sizeof(double))};
    for (int n = 0; n < restart && !store->exhausted; n++) {
        space.step[n] = bh_store_vector(store, FLOAT64, system->r.nodes);
        space.image[n] = bh_store_vector(store, FLOAT64, system->r.nodes);
    }
    return space;
}

static double norm_of(System *s, const Vector *v) {
    return sqrt(bh_system_squared_norm(s, v));
}

/* Makes image n orthogonal to those before it, and takes all of them out of the remainder. */
static void minimize(System *s, GmresSpace *space, int n) {
    Vector *step = space->step, *image = space->image;
    for (int i = 0; i <= n; i++) {
        double sums[2];
        bh_system_dots(s, &image[i], &image[n], &space->remainder, sums);
        if (i == n) space->image_norms[n] = sums[0];
        double norm = space->image_norms[i], overlap = norm > 0 ? bh_shortened(sums[0] / norm) : 0;
        double weight = norm > 0 ? bh_shortened(sums[1] / norm) : 0;
        bh_system_combine(s, -weight, &image[i], 1, &space->remainder);
        bh_system_combine(s, weight, &step[i], i > 0, &s->p);
        if (i == n) break;
        bh_system_combine(s, -overlap, &image[i], 1, &image[n]);
        bh_system_combine(s, -overlap, &step[i], 1, &step[n]);
    }
}

Outcome bh_gmres(System *s, GmresSpace *space, Start start, Progress *progress) {
    Iteration it;
    Outcome outcome = bh_begin_iteration(&it, s, start == FROM_ZERO, progress);
    if (outcome != RUNNING) return outcome;
    Vector *remainder = &space->remainder;
    bh_precondition(&it, s->mg->cycle.shape);
    bh_system_combine(s, 1 / it.scale, it.z, 0, remainder);
    double first = norm_of(s, remainder);
    bool until_error = progress->rule == UNTIL_ERROR;
    outcome = bh_record(progress, true,
                        bh_relative_size(&it, first, until_error ? sqrt(it.xx) / it.shortfall : 0));
    if (outcome == CONVERGED && start == FROM_COARSE) return bh_finish_at_once(&it);
    while (outcome == RUNNING) {
        int n = progress->iterations % space->restart;
        bh_system_combine(s, 1, remainder, 0, &space->step[n]);
        bh_system_combine(s, 1, remainder, 0, &space->image[n]);
        bh_system_combine(s, 1, remainder, progress->iterations > 0, &s->p);
        bh_system_apply(s, &s->p, NULL, &s->q);
        bh_advance(&it, 1);

        bh_precondition(&it, s->mg->cycle.shape);
        bh_system_combine(s, 1 / it.scale, it.z, 0, remainder);
        bh_system_combine(s, -1, remainder, 1, &space->image[n]);
        minimize(s, space, n);
        if (until_error && space->image_norms[n] > 0)
            bh_observe_shortfall(&it, norm_of(s, &space->step[n]) / sqrt(space->image_norms[n]));
        double unit = until_error ? sqrt(it.xx) / it.shortfall : first;
        outcome = bh_record(progress, false, bh_relative_size(&it, norm_of(s, remainder), unit));
    }
    if (outcome != BROKE_DOWN && progress->iterations > 0) bh_system_combine(s, 1, &s->p, 1, &s->x);
    return outcome;
}
