/* Full multigrid: each level starts from the coarser one's solution, whose error is that level's
 * discretization error, and must only bring it below its own. */
#include <math.h>

#include "mg/iteration.h"

/* With weaker smoothers and at degree 2, CG must find out how many cycles a level needs. */
static bool one_cycle_is_enough(const System *s) {
    const Cycle *cycle = &s->mg->cycle;
    return s->matrix.mesh.degree >= 3 && cycle->smoother.kind == BH_SMOOTHER_MVS &&
           cycle->smoother.omega == 1 && cycle->local_solver != BH_LOCAL_FDM;
}

/* A cycle turns a little of the starting point's rough error into smooth error, by rounding too. At
 * degree 3 that would pass the discretization error. So it gets twice the pre-smoothing, and a
 * residual in double after it; in 3D, where that is cheap, also a second coarse correction. */
static Outcome presmooth_apart(System *s, Progress *progress) {
    Iteration it;
    Outcome outcome = bh_begin_iteration(&it, s, false, progress);
    if (outcome != RUNNING) return outcome;
    Smoother twice = s->mg->cycle.smoother;
    twice.steps *= 2;
    bh_smooth_from_zero(s->mg, s->level, &twice);
    bh_add_correction(&it);
    return RUNNING;
}

static Outcome cycle_once(System *s, Progress *progress) {
    bool apart = s->matrix.mesh.degree == 3;
    Iteration it;
    Outcome outcome = apart ? presmooth_apart(s, progress) : RUNNING;
    if (outcome == RUNNING) outcome = bh_begin_iteration(&it, s, false, progress);
    if (outcome != RUNNING) return outcome;
    bh_shaped_cycle(
        s->mg, s->level,
        (Shape){.unsmoothed_levels = apart, .corrects_twice = apart && s->matrix.mesh.dim == 3});
    bh_add_correction(&it);
    double sums[2];
    bh_system_dots(s, it.z, it.z, &s->x, sums);
    outcome = bh_record(progress, false, it.xx > 0 ? sqrt(sums[0] / it.xx) / it.scale : 1);
    return outcome == BROKE_DOWN ? BROKE_DOWN : CONVERGED;
}

/* The L2 error falls by 2^(k + 1) from level to level, or by 4 at degree 2. */
static Outcome iterate(System *s, bool coarsest, Progress *progress) {
    int degree = s->matrix.mesh.degree;
    progress->rule = UNTIL_REDUCTION;
    progress->tol = coarsest ? 1e-10 : ldexp(0.1, degree == 2 ? -2 : -(degree + 1));
    s->mg->backend->zero(s->mg->device, &s->p); /* another level may have used it */
    return bh_flexible_cg(s, FROM_GIVEN, progress);
}

/* Solves the levels from the coarsest to `last`. */
static Outcome ascend(System *systems, int last, Progress *progress) {
    int coarsest = systems->mg->levels - 1;
    Outcome worst = CONVERGED;
    for (int l = coarsest; l >= last && worst <= OUT_OF_ITERATIONS; l--) {
        System *s = &systems[l];
        Progress on_level = *progress;
        if (l > 0) on_level.monitor = NULL;
        bh_system_forget_solution(s);
        if (l < coarsest) bh_add_coarser_solution(s);
        Outcome outcome = l < coarsest && one_cycle_is_enough(s)
                              ? cycle_once(s, &on_level)
                              : iterate(s, l == coarsest, &on_level);
        progress->iterations = on_level.iterations;
        if (outcome > worst) worst = outcome;
    }
    return worst;
}

Outcome bh_full_multigrid(System *systems, Progress *progress) {
    return ascend(systems, 0, progress);
}

/* If a coarser level fails, x is left at zero. */
void bh_start_from_coarse(System *systems, const Progress *progress) {
    Progress on_coarse = *progress;
    Outcome outcome = ascend(systems, 1, &on_coarse);
    bh_system_forget_solution(systems);
    if (outcome <= OUT_OF_ITERATIONS) bh_add_coarser_solution(systems);
    systems->mg->backend->zero(systems->mg->device, &systems->p); /* other levels have used it */
}
