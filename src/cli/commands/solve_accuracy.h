/* biharm solve --accuracy */
#ifndef CLI_COMMANDS_SOLVE_ACCURACY_H
#define CLI_COMMANDS_SOLVE_ACCURACY_H

#include "cli/options/settings.h"

typedef struct {
    solve_settings *settings;
    MPI_Comm comm;
    bool shows_progress;
    bh_goal goal;
} accuracy_run;

/* Collective. Like bh_solve_to_accuracy(). If that gives a solver, the settings become its own. */
bh_status accuracy_pursue(accuracy_run *run, bh_solver **solver, bh_error *error);

/* Local. `miss` says why the accuracy was not reached, or is NULL. */
void accuracy_report(json_t *report, const accuracy_run *run, const char *miss);

#endif
