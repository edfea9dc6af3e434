/* What a refinement starts from, and what it says at the end. */
#include <math.h>

#include "api/accuracy/refinement.h"
#include "api/equation.h"

static const double FINEST = 1e-10, COARSEST = 0.1;

static bh_status check_goal(const bh_goal *goal, bh_error *error) {
    if (!(goal->accuracy >= FINEST && goal->accuracy <= COARSEST))
        return BH_FAIL(error, BH_BAD_INPUT, "the accuracy is %g; choose one from %g to %g",
                       goal->accuracy, FINEST, COARSEST);
    if (!goal->add_data) return BH_FAIL(error, BH_BAD_INPUT, "the goal's add_data is NULL; set it");
    if (!(goal->most_dofs >= 0))
        return BH_FAIL(error, BH_BAD_INPUT, "the limit on DoFs is %g; choose a positive one",
                       goal->most_dofs);
    if (goal->reading_count < 0 || (goal->reading_count > 0 && !goal->readings))
        return BH_FAIL(error, BH_BAD_INPUT, "pass a count and an array of readings");
    for (int64_t n = 0; n < goal->reading_count; n++)
        if ((unsigned)goal->readings[n].quantity > BH_MOMENT_XY)
            return BH_FAIL(error, BH_BAD_INPUT,
                           "an accuracy is for deflections and moments; leave out other readings");
    return BH_OK;
}

static bh_status check_method(const bh_options *options, bh_error *error) {
    BH_TRY(bh_require_plate(options, "refinement to an accuracy", error));
    if (options->dim != 2)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "only a 2D mesh is refined to an accuracy; in 3D, add cells until the mesh "
                       "error is small enough");
    if (options->degree < 3)
        return BH_FAIL(error, BH_BAD_INPUT, "refining to an accuracy needs a degree of 3 or more");
    if (options->method == BH_METHOD_FMG || options->stop != BH_STOP_ERROR)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "refining to an accuracy needs a bound on the algebraic error; use CG or "
                       "GMRES, and stop on the error");
    return BH_OK;
}

static bh_status first_lines(const bh_options *options, int axis, bh_lines **lines,
                             bh_error *error) {
    if (options->breaks[axis])
        return bh_lines_given(options->breaks[axis], options->cells[axis], lines, error);
    int64_t fewest = options->boundary[axis][0] == BH_PERIODIC ? 3 : 2;
    return bh_lines_even(options->origin[axis], options->size[axis],
                         max64(options->cells[axis], fewest), lines, error);
}

bh_status bh_begin_refinement(const bh_options *options, Refinement *job, bh_error *error) {
    bh_goal *goal = job->goal;
    BH_TRY(check_goal(goal, error));
    bh_options *own = &job->options;
    BH_TRY(bh_read_options(options, own, error));
    BH_TRY(check_method(own, error));
    /* Single precision would drown the moments' errors in thin cells. */
    own->precision = BH_PRECISION_DOUBLE;
    goal->tol = own->tol = fmin(own->tol, fmax(1e-4 * goal->accuracy, 1e-12));
    bool has_readings = goal->reading_count > 0;
    job->targets = (Targets){.accuracy = goal->accuracy,
                             .count = has_readings ? goal->reading_count : 1,
                             .readings = has_readings ? goal->readings : &job->extreme,
                             .follow_extreme = !has_readings,
                             .first_moment = NAN,
                             .worst = -1};
    for (int a = 0; a < 2; a++) BH_TRY(first_lines(own, a, &goal->lines[a], error));
    return BH_OK;
}

bh_status bh_agree_on_goal(Refinement *job, bh_error *error) {
    const bh_goal *goal = job->goal;
    double count = (double)goal->reading_count;
    double both[] = {goal->accuracy,  goal->most_dofs,  count,
                     -goal->accuracy, -goal->most_dofs, -count};
    bh_team_max(&job->team, both, 6);
    if (both[0] == -both[3] && both[1] == -both[4] && both[2] == -both[5]) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the ranks pass different goals; pass the same on all ranks");
}

bh_status bh_judge_refinement(const Refinement *job, bh_error *error) {
    static const char *const names[] = {"u", "Mxx", "Myy", "Mxy"};
    const Targets *targets = &job->targets;
    if (targets->reached > targets->accuracy) {
        const bh_reading *worst = targets->readings + targets->worst;
        return BH_FAIL(error, BH_NOT_CONVERGED,
                       "the accuracy %g is missed: %s at (%.10g, %.10g) has only %.1e, and %s",
                       targets->accuracy, names[worst->quantity], worst->point[0], worst->point[1],
                       targets->reached, job->stop.message);
    }
    for (int64_t n = 0; n < targets->count; n++)
        if (targets->singular[n] != REGULAR)
            return BH_FAIL(
                error, BH_NOT_CONVERGED,
                "the accuracy %g is missed: the moments at (%.10g, %.10g) are singular %s",
                targets->accuracy, targets->readings[n].point[0], targets->readings[n].point[1],
                bh_describe_singularity(targets->singular[n]));
    return BH_OK;
}
