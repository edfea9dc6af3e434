#include "cli/commands/solve_run.h"

#include "cli/commands/solve_accuracy.h"
#include "cli/report/console.h"
#include "cli/report/machine.h"
#include "cli/report/outputs.h"
#include "cli/report/reactions.h"
#include "cli/report/readings.h"
#include "cli/report/report.h"
#include "cli/report/warnings.h"
#include "io/failure.h"

#include <stdio.h>

solve_run solve_run_of(const invocation *call, const solve_settings *settings, json_t *report) {
    return (solve_run){
        .call = call,
        .settings = settings,
        .file = {.comm = call->comm,
                 .name = settings->output,
                 .options = &settings->solver,
                 .with_solution = !settings->no_solution},
        .report = report,
    };
}

bh_status solve_run_check_files(const solve_run *run, bh_error *error) {
    const solve_settings *settings = run->settings;
    MPI_Comm comm = run->call->comm;
    TRY(outputs_check(settings, run_file_has_xdmf(&run->file), comm, error));
    if (run->file.name) TRY(run_file_check(&run->file, error));
    TRY(user_data_check_files(&settings->data, comm, &settings->solver, error));
    return export_check_file(&settings->export, &settings->data, comm, &settings->solver, error);
}

/* Starts all ranks' clocks together, so that a late rank is not charged to the next phase. */
static double start_phase(const solve_run *run) {
    MPI_Barrier(run->call->comm);
    return MPI_Wtime();
}

static void end_phase(solve_run *run, const char *phase, double start) {
    report_seconds(run->report, phase, machine_seconds_since(run->call->comm, start));
}

bh_status solve_add_data(const solve_settings *settings, MPI_Comm comm, bh_solver *solver,
                         bh_error *error) {
    if (settings->problem == PROBLEM_SINE)
        TRY(sine_add_data(&settings->solver, solver, error));
    else
        TRY(user_data_add(&settings->data, comm, &settings->solver, solver, error));
    return user_data_start(&settings->data, comm, &settings->solver, solver, error);
}

void solve_run_warn(const solve_run *run, json_t *warnings) {
    lines_warn(&run->settings->lines, warnings);
    shapes_warn(&run->settings->data.shapes, &run->settings->solver, warnings);
    user_data_warnings(&run->settings->data, warnings);
    run_file_warn(&run->file, warnings);
}

void solve_run_describe(solve_run *run) {
    report_setup(run->report, run->call, run->settings, run->solver);
    solve_run_warn(run, report_warnings(run->report));
}

bh_status solve_run_set_up(solve_run *run, bh_error *error) {
    bh_options options = run->settings->solver;
    if (run->shows_progress) options.monitor = print_iteration;
    const double start = start_phase(run);
    TRY(bh_create(run->call->comm, &options, &run->solver, error));
    TRY(solve_add_data(run->settings, run->call->comm, run->solver, error));
    end_phase(run, "setup", start);
    solve_run_describe(run);
    if (run->shows_progress) print_setup(run->report);
    return BH_OK;
}

static bh_status solve_once(solve_run *run, json_t *outcomes, bh_error *error) {
    MPI_Comm comm = run->call->comm;
    const double start = start_phase(run);
    const bh_status status = bh_solve(run->solver, error);
    const double seconds = machine_seconds_since(comm, start);
    if (run->shows_progress) fputc('\n', stderr);
    if (status == BH_OK || status == BH_NOT_CONVERGED)
        json_array_append_new(outcomes,
                              report_solve(comm, run->solver, run->settings->solver.dim, seconds));
    return status;
}

bh_status solve_run_iterate(solve_run *run, bh_error *error) {
    json_t *outcomes = json_array();
    bh_status status = solve_once(run, outcomes, error);
    for (int n = 0; n < run->settings->repeat && status == BH_OK; n++) {
        if (n == 0) json_array_clear(outcomes); /* the warm-up */
        status = solve_once(run, outcomes, error);
    }
    if (json_array_size(outcomes) > 0) report_median(run->report, outcomes);
    json_decref(outcomes);
    return status;
}

static double latest_seconds(const solve_run *run) {
    return machine_seconds_since(run->call->comm,
                                 MPI_Wtime() - bh_get_result(run->solver)->seconds);
}

void solve_run_note_latest(solve_run *run) {
    json_t *outcomes =
        json_pack("[o]", report_solve(run->call->comm, run->solver, run->settings->solver.dim,
                                      latest_seconds(run)));
    report_median(run->report, outcomes);
    json_decref(outcomes);
}

/* All but the last solve counts as set-up. */
bh_status solve_run_refine(solve_run *run, solve_settings *refinable, bh_error *error) {
    const double start = start_phase(run);
    accuracy_run refined = {refinable, run->call->comm, .shows_progress = run->shows_progress};
    const bh_status status = accuracy_pursue(&refined, &run->solver, error);
    if (!run->solver) return status;
    end_phase(run, "setup", start + latest_seconds(run));
    solve_run_describe(run);
    solve_run_note_latest(run);
    accuracy_report(run->report, &refined, status == BH_OK ? NULL : error->message);
    return status;
}

bh_status solve_run_evaluate(solve_run *run, bh_error *error) {
    double start = start_phase(run);
    TRY(report_readings(run->report, run->settings, run->solver, error));
    TRY(report_reactions(run->report, &run->settings->solver, run->solver, error));
    end_phase(run, "probes", start);
    start = start_phase(run);
    TRY(report_errors(run->report, run->settings, run->solver, error));
    end_phase(run, "errors", start);
    report_memory(run->report, run->call->comm);
    return BH_OK;
}

static bh_status write_output(solve_run *run, bh_error *error) {
    report_seconds(run->report, "output", 0);
    if (!run->file.name) return BH_OK;
    const double start = start_phase(run);
    TRY(run_file_write(&run->file, run->report, run->solver, error));
    end_phase(run, "output", start);
    report_memory(run->report, run->call->comm);
    json_object_set_new(run->report, "output", json_text(run->file.name));
    return BH_OK;
}

bh_status solve_run_store(solve_run *run, bh_error *error) {
    const solve_settings *settings = run->settings;
    TRY(write_output(run, error));
    return export_write(&settings->export, &settings->data, run->call->comm, &settings->solver,
                        run->solver, run->report, error);
}
