/* Full multigrid: each level starts from the coarser one's solution, whose error is that level's
 * discretization error, and must only bring it below its own. */
#include <math.h>

#include "mg/iteration.h"
#include "mg/restraint/restraint.h"

/* Full multigrid does not work on relative errors below this. */
static const double ROUND_OFF = 1e-12;

/* At degree 2 the C0 element converges slowly, both in the mesh and in the cycle. */
static bool is_c0_of_degree(const System *s, int degree) {
    return !s->matrix.mesh.discontinuous && s->matrix.mesh.degree == degree;
}

/* With weaker smoothers, at degree 2, under compression, with a restraint and on a plate that
 * varies, CG must find out how many cycles a level needs. */
static bool has_strong_cycle(const System *s) {
    const Cycle *cycle = &s->mg->cycle;
    return !s->restraint && !s->matrix.mesh.varies && !cycle->lacks_compression &&
           !is_c0_of_degree(s, 2) && cycle->smoother.kind == BH_SMOOTHER_MVS &&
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
    bool apart = is_c0_of_degree(s, 3);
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
    return outcome >= BROKE_DOWN ? outcome : CONVERGED;
}

/* Where the solution is smooth, the L2 error falls by this factor from level to level. */
static double best_reduction(const System *s) {
    return ldexp(1, is_c0_of_degree(s, 2) ? -2 : -(s->matrix.mesh.degree + 1));
}

/* Data that are rough on the coarser mesh may suit this one, as a load on one cell does. The error
 * then falls far more, except at degree 2, where that of the smooth part remains. */
static double safe_reduction(const System *s) {
    return best_reduction(s) * (is_c0_of_degree(s, 2) ? 0.1 : 1e-3);
}

static Outcome iterate(System *s, StoppingRule rule, double tol, Progress *progress) {
    progress->rule = rule;
    progress->tol = tol;
    s->mg->backend->zero(s->mg->device, &s->p); /* another level may have used it */
    return bh_flexible_cg(s, FROM_COARSE, progress);
}

/* CG's iterations count on from the one cycle before them. */
static Outcome iterate_further(System *s, double tol, Progress *progress) {
    if (progress->max_iterations == 1) return OUT_OF_ITERATIONS;
    Progress further = *progress;
    further.earlier_iterations = 1;
    further.history++;
    further.max_iterations--;
    Outcome outcome = iterate(s, UNTIL_ERROR, tol, &further);
    progress->iterations += further.iterations;
    return outcome;
}

/* A level's relative correction is the coarser level's error. */
typedef struct {
    double correction;
    int fast_falls; /* in a row, at about the best rate */
} Trend;

/* Degree 3 is late to reach its rate. Between meshes that are not nested it gets no allowance. */
static void follow_trend(Trend *trend, const System *s, double correction) {
    const Mesh *mesh = &s->matrix.mesh;
    bool late = is_c0_of_degree(s, 3);
    for (int a = 0; a < mesh->dim; a++) late &= mesh->axis[a].cells % 2 == 0;
    bool fast = correction <= (late ? 4 : 2) * best_reduction(s) * trend->correction;
    *trend = (Trend){correction, fast ? trend->fast_falls + 1 : 0};
}

/* The finest level must be sure of its accuracy. After two fast falls the solution is smooth, and
 * one cycle has reached it. */
static Outcome improve(System *s, Trend *trend, Progress *progress) {
    bool finest = s->level->index == 0;
    if (!has_strong_cycle(s))
        return iterate(s, UNTIL_REDUCTION, finest ? safe_reduction(s) : 0.4 * best_reduction(s),
                       progress);
    Outcome outcome = cycle_once(s, progress);
    double correction = progress->history[progress->iterations];
    follow_trend(trend, s, correction);
    if (outcome != CONVERGED || !finest || trend->fast_falls >= 2 || correction <= 10 * ROUND_OFF)
        return outcome;
    return iterate_further(s, fmax(safe_reduction(s) * correction, ROUND_OFF), progress);
}

/* Solves the levels from the coarsest to `last`. */
static Outcome ascend(System *systems, int last, Progress *progress) {
    int coarsest = systems->mg->levels - 1;
    Outcome worst = CONVERGED;
    Trend trend = {.correction = 1};
    for (int l = coarsest; l >= last && worst <= OUT_OF_ITERATIONS; l--) {
        System *s = &systems[l];
        Progress on_level = *progress;
        if (l > 0) on_level.monitor = NULL;
        bh_system_forget_solution(s);
        if (l < coarsest) bh_add_coarser_solution(s);
        Outcome outcome = l < coarsest ? improve(s, &trend, &on_level)
                                       : iterate(s, UNTIL_REDUCTION, 1e-10, &on_level);
        progress->iterations = on_level.iterations;
        /* Where this mesh buckles, the next one starts from zero. */
        if (outcome == BROKE_DOWN && l > 0 && s->mg->cycle.lacks_compression) {
            bh_system_forget_solution(s);
            continue;
        }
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
    if (outcome <= (systems->restraint ? CONVERGED : OUT_OF_ITERATIONS))
        bh_add_coarser_solution(systems);
    else if (systems->restraint)
        bh_forget_reactions(systems);
    systems->mg->backend->zero(systems->mg->device, &systems->p); /* other levels have used it */
}
