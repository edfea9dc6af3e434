/* Solves on finer and finer meshes. Only one solver exists at a time. */
#include "api/accuracy/refinement.h"

#include <math.h>

#include "api/meshing/lines.h"

/* An error may stand still until the cells are as thin as a layer. */
enum { MOST_IDLE_SOLVES = 20 };

static bh_status solve_on_lines(Refinement *job, bh_error *error) {
    bh_goal *goal = job->goal;
    bh_destroy(job->solver);
    for (int a = 0; a < 2; a++) {
        job->options.cells[a] = bh_lines_cells(goal->lines[a]);
        job->options.breaks[a] = bh_lines_breaks(goal->lines[a]);
    }
    BH_TRY(bh_create(job->team.comm, &job->options, &job->solver, error));
    BH_TRY(bh_team_agree(&job->team, goal->add_data(job->solver, goal->context, error), error));
    goal->solves++;
    bh_error why;
    bh_status solved = bh_solve(job->solver, &why);
    if (solved == BH_OK || solved == BH_NOT_CONVERGED) {
        BH_TRY(bh_assess_targets(job->solver, &job->targets, error));
        goal->reached = job->targets.reached;
    }
    if (solved != BH_OK) return BH_FAIL(error, solved, "%s", why.message);
    if (goal->monitor) goal->monitor(job->solver, goal->reached, goal->context);
    return BH_OK;
}

static bh_status remember_lines(Refinement *job, bh_error *error) {
    job->least = job->goal->reached;
    for (int a = 0; a < 2; a++) {
        const bh_lines *lines = job->goal->lines[a];
        bh_lines_destroy(job->best[a]);
        BH_TRY(bh_lines_given(lines->at, lines->cells, &job->best[a], error));
    }
    return BH_OK;
}

static bh_status return_to_best(Refinement *job, bh_error *error) {
    for (int a = 0; a < 2; a++) {
        bh_lines_destroy(job->goal->lines[a]);
        job->goal->lines[a] = job->best[a];
        job->best[a] = NULL;
    }
    return solve_on_lines(job, error);
}

/* Of the errors from solve to solve. */
typedef struct {
    double latest, at_last_gain;
    int idle, rises;
} Trend;

static bh_status follow_trend(Refinement *job, Trend *trend) {
    double reached = job->goal->reached;
    trend->rises = reached > trend->latest ? trend->rises + 1 : 0;
    trend->idle = reached < trend->at_last_gain / 2 ? 0 : trend->idle + 1;
    if (trend->idle == 0) trend->at_last_gain = reached;
    trend->latest = reached;
    if (trend->rises >= 2 && reached > 10 * job->least && job->least < 1e-3)
        return STOP(job, "on finer meshes rounding takes over; ask for less");
    if (trend->idle < MOST_IDLE_SOLVES) return BH_OK;
    return STOP(job, "finer meshes gain nothing; move the probe if it is at a singular place");
}

static void explain_failure(Refinement *job, bh_status status, const bh_error *cause) {
    if (status != BH_NOT_CONVERGED) {
        (void)STOP(job, "the next mesh failed: %s", cause->message);
        return;
    }
    const bh_plate *plate = bh_get_plate(job->solver);
    (void)STOP(job,
               "the solver does not converge on the next mesh, whose thinnest cells are %.1e wide; "
               "allow more iterations, or ask for less",
               fmin(plate->width[0][0], plate->width[1][0]));
}

/* Ends with a solution in hand, be it accurate or not. */
static bh_status refine(Refinement *job, bh_error *error) {
    const bh_goal *goal = job->goal;
    Trend trend = {.latest = INFINITY, .at_last_gain = INFINITY};
    while (goal->reached > goal->accuracy) {
        if (goal->reached <= job->least)
            BH_TRY(bh_team_agree(&job->team, remember_lines(job, error), error));
        bh_status status = follow_trend(job, &trend);
        if (status == BH_OK) status = bh_refine_lines(job, error);
        if (status == BH_NOT_CONVERGED)
            return goal->reached > 2 * job->least ? return_to_best(job, error) : BH_OK;
        BH_TRY(status);
        status = solve_on_lines(job, error);
        if (status == BH_OK) continue;
        if (status == BH_CANCELLED) return status;
        explain_failure(job, status, error);
        return return_to_best(job, error);
    }
    return BH_OK;
}

static bh_status pursue(const bh_options *options, Refinement *job, bh_error *error) {
    BH_TRY(bh_team_agree(&job->team, bh_begin_refinement(options, job, error), error));
    BH_TRY(bh_agree_on_goal(job, error));
    BH_TRY(solve_on_lines(job, error));
    BH_TRY(refine(job, error));
    return bh_judge_refinement(job, error);
}

static bh_status check_pointers(bh_goal *goal, bh_solver **solver, bh_error *error) {
    if (solver) *solver = NULL;
    if (!goal || goal->struct_size != sizeof *goal)
        return BH_FAIL(error, BH_BAD_INPUT, "pass a goal whose struct_size is sizeof(bh_goal)");
    goal->lines[0] = goal->lines[1] = NULL;
    goal->solves = 0;
    goal->reached = NAN;
    return bh_check_pointer(solver, "place for the solver", error);
}

bh_status bh_solve_to_accuracy(MPI_Comm comm, const bh_options *options, bh_goal *goal,
                               bh_solver **solver, bh_error *error) {
    BH_HOLD_TRAPS;
    bh_error cause = {"the goal's add_data failed"};
    bh_status status = check_pointers(goal, solver, &cause);
    Refinement job = {.goal = goal, .least = INFINITY};
    BH_TRY(bh_team_open(comm, &job.team, error));
    status = bh_team_agree(&job.team, status, &cause);
    if (status == BH_OK && goal && solver) {
        status = pursue(options, &job, &cause);
        if (status == BH_OK || status == BH_NOT_CONVERGED) {
            *solver = job.solver;
        } else {
            bh_destroy(job.solver);
            for (int a = 0; a < 2; a++) bh_lines_destroy(goal->lines[a]), goal->lines[a] = NULL;
        }
    }
    for (int a = 0; a < 2; a++) bh_lines_destroy(job.best[a]);
    bh_free_targets(&job.targets);
    bh_team_close(&job.team);
    if (status != BH_OK && error) *error = cause;
    return status;
}
