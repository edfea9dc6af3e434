/* The phases of one solve. All are collective, but for solve_run_of() and solve_run_warn(). */
#ifndef CLI_COMMANDS_SOLVE_RUN_H
#define CLI_COMMANDS_SOLVE_RUN_H

#include "cli/commands/commands.h"
#include "cli/options/settings.h"
#include "io/run_file.h"

typedef struct {
    const invocation *call;
    const solve_settings *settings;
    run_file file;
    bool shows_progress;
    bh_solver *solver; /* for the caller to destroy */
    json_t *report;
} solve_run;

/* For resolved settings. */
solve_run solve_run_of(const invocation *call, const solve_settings *settings, json_t *report);

/* Refuses inputs that cannot be read and outputs that cannot be written, before any long work. */
bh_status solve_run_check_files(const solve_run *run, bh_error *error);

/* Gives the solver the problem's load, boundary data and starting point. */
bh_status solve_add_data(const solve_settings *settings, MPI_Comm comm, bh_solver *solver,
                         bh_error *error);

/* Makes the solver, and gives it its data. */
bh_status solve_run_set_up(solve_run *run, bh_error *error);

/* Appends the sentences on what is doubtful in the data, once the solver has them. */
void solve_run_warn(const solve_run *run, json_t *warnings);

/* Puts the problem, the machine and those sentences in the report. */
void solve_run_describe(solve_run *run);

/* Solves as often as --repeat says, and reports it. */
bh_status solve_run_iterate(solve_run *run, bh_error *error);

/* Reports a solve that was made without that call. */
void solve_run_note_latest(solve_run *run);

/* Does all from the set-up on, for --accuracy. `refinable` are the run's settings. */
bh_status solve_run_refine(solve_run *run, solve_settings *refinable, bh_error *error);

/* Reports the probes, the extremes, the reactions and the errors. */
bh_status solve_run_evaluate(solve_run *run, bh_error *error);

/* Writes --output and --export. */
bh_status solve_run_store(solve_run *run, bh_error *error);

#endif
