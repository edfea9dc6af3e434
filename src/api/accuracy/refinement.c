/* Solves on finer and finer meshes. Only one solver exists at a time. */
#include "api/accuracy/refinement.h"

#include <math.h>
#include <stdlib.h>

#include "api/accuracy/marking.h"
#include "api/meshing/lines.h"

/* An error may stand still until the cells are as thin as a layer. */
enum { MOST_IDLE_SOLVES = 20, DOFS_PER_RANK = 4000000 };

/* Of the box. */
static const double THINNEST_CELL = 1e-7;

#define STOP(job, ...) BH_FAIL(&(job)->stop, BH_NOT_CONVERGED, __VA_ARGS__)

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

/* Drops the marks of cells that are too thin, and returns how many are left. */
static int64_t count_marks(const bh_lines *lines, double *marks) {
    double thinnest = fmax(THINNEST_CELL * (lines->at[lines->cells] - lines->at[0]),
                           100 * bh_lines_resolution(lines));
    int64_t count = 0;
    for (int64_t n = 0; n < lines->cells; n++) {
        if (lines->at[n + 1] - lines->at[n] < 2 * thinnest) marks[n] = 0;
        count += marks[n] > 0;
    }
    return count;
}

static bh_status halve_marked(Refinement *job, double *const marks[2], bh_error *error) {
    bh_goal *goal = job->goal;
    int64_t added[2];
    double dofs = 1,
           most = goal->most_dofs > 0 ? goal->most_dofs : 1.0 * DOFS_PER_RANK * job->team.ranks;
    for (int a = 0; a < 2; a++) {
        added[a] = count_marks(goal->lines[a], marks[a]);
        dofs *= (double)(goal->lines[a]->cells + added[a]) * job->options.degree + 1;
    }
    if (added[0] + added[1] == 0)
        return STOP(job, "thinner cells would drown in rounding; ask for less, or move the probe "
                         "if it is at a singular place");
    if (dofs > most)
        return STOP(job,
                    "the next mesh has %.0f DoFs, above the limit of %.0f; raise that, or ask "
                    "for less",
                    dofs, most);
    for (int a = 0; a < 2; a++) {
        bh_lines *lines = goal->lines[a];
        for (int64_t n = lines->cells - 1; n >= 0; n--)
            if (marks[a][n] > 0)
                BH_TRY(bh_lines_split(lines, n, (lines->at[n] + lines->at[n + 1]) / 2, error));
    }
    return BH_OK;
}

/* BH_NOT_CONVERGED leaves the lines as they are. */
static bh_status refine_lines(Refinement *job, bh_error *error) {
    const int64_t *cells = job->options.cells;
    double *marks = calloc((size_t)(cells[0] + cells[1]), sizeof *marks);
    bh_status status = bh_team_agree(
        &job->team, marks ? BH_OK : BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; free some"),
        error);
    if (marks && status == BH_OK) {
        double *const along[2] = {marks, marks + cells[0]};
        bh_mark_cells(job->solver, &job->targets, along);
        status = bh_team_agree(&job->team, halve_marked(job, along, error), error);
    }
    free(marks);
    return status;
}

static bh_status return_to_best(Refinement *job, bh_error *error) {
    for (int a = 0; a < 2; a++) {
        bh_lines_destroy(job->goal->lines[a]);
        job->goal->lines[a] = job->best[a];
        job->best[a] = NULL;
    }
    return solve_on_lines(job, error);
}

/* Ends with a solution in hand, be it accurate or not. */
static bh_status refine(Refinement *job, bh_error *error) {
    const bh_goal *goal = job->goal;
    double last_gain = INFINITY;
    for (int idle = 0; goal->reached > goal->accuracy; idle++) {
        if (goal->reached <= job->least)
            BH_TRY(bh_team_agree(&job->team, remember_lines(job, error), error));
        if (goal->reached < last_gain / 2) last_gain = goal->reached, idle = 0;
        bh_status status = idle < MOST_IDLE_SOLVES
                               ? refine_lines(job, error)
                               : STOP(job, "finer meshes gain nothing, by rounding or since the "
                                           "place is singular; ask for less, or move the probe");
        if (status == BH_NOT_CONVERGED)
            return goal->reached > 2 * job->least ? return_to_best(job, error) : BH_OK;
        BH_TRY(status);
        if (solve_on_lines(job, error) == BH_OK) continue;
        (void)STOP(job, "the next mesh failed: %s", error->message);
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
