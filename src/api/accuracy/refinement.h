/* The state of bh_solve_to_accuracy(). */
#ifndef BH_API_ACCURACY_REFINEMENT_H
#define BH_API_ACCURACY_REFINEMENT_H

#include "api/accuracy/targets.h"

typedef struct {
    Team team;
    bh_goal *goal; /* whose lines are those of the latest mesh */
    bh_options options;
    Targets targets;
    bh_reading extreme; /* the target, if the goal has no readings */
    bh_solver *solver;
    bh_lines *best[2]; /* of the mesh with the least error so far */
    double least;      /* that error */
    bh_error stop;     /* why no finer mesh was tried */
} Refinement;

#define STOP(job, ...) BH_FAIL(&(job)->stop, BH_NOT_CONVERGED, __VA_ARGS__)

/* halving.c. Collective. Refines the goal's lines where the latest solution asks for it. If a limit
 * forbids that, it leaves them, fills in `stop` and returns BH_NOT_CONVERGED. */
bh_status bh_refine_lines(Refinement *job, bh_error *error);

/* goal.c. Local. Checks the goal, and sets the options and the first lines. */
bh_status bh_begin_refinement(const bh_options *options, Refinement *job, bh_error *error);

/* Collective. Refuses goals that differ between the ranks. */
bh_status bh_agree_on_goal(Refinement *job, bh_error *error);

/* Local. BH_OK, or BH_NOT_CONVERGED with what was missed and why. */
bh_status bh_judge_refinement(const Refinement *job, bh_error *error);

#endif
