/* biharm solve */
#include "cli/commands/solve.h"

#include "cli/commands/solve_accuracy.h"
#include "cli/options/config.h"
#include "cli/options/settings.h"
#include "cli/report/console.h"
#include "cli/report/machine.h"
#include "cli/report/outputs.h"
#include "cli/report/reactions.h"
#include "cli/report/readings.h"
#include "cli/report/report.h"
#include "cli/report/warnings.h"
#include "io/failure.h"
#include "io/run_file.h"

#include <stdio.h>

typedef struct {
    const invocation *call;
    const solve_settings *settings;
    solve_settings *refinable; /* the same, if --accuracy is to change their mesh */
    run_file file;
    bool shows_progress, shows_results;
    bh_solver *solver;
    json_t *report;
} solve_run;

static void print_help(void) {
    solve_settings defaults;
    settings_init(&defaults);
    puts("Usage: biharm solve [OPTIONS]\n\n"
         "Solves D bilaplacian(u) - BETA laplacian(u) + ALPHA u = f on a box, alone or under "
         "mpirun\n"
         "or srun; or, with --equation poisson, -laplacian(u) = f. Defaults are in brackets.");
    options_print_help(&defaults.options);
    puts("\nExample: biharm solve --size 2x1 --cells 128x64 --probe 1,0.5 --output plate.h5\n\n"
         "Exit status: 0 done, 1 failure at run time, 2 bad input, 3 not converged\n"
         "or short of --accuracy.");
    settings_free(&defaults);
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

static void describe_set_up(solve_run *run) {
    report_setup(run->report, run->call, run->settings, run->solver);
    shapes_warn(&run->settings->data.shapes, &run->settings->solver, report_warnings(run->report));
    user_data_warnings(&run->settings->data, report_warnings(run->report));
    run_file_warn(&run->file, report_warnings(run->report));
}

static bh_status set_up(solve_run *run, bh_error *error) {
    bh_options options = run->settings->solver;
    if (run->shows_progress) options.monitor = print_iteration;
    const double start = start_phase(run);
    TRY(bh_create(run->call->comm, &options, &run->solver, error));
    TRY(solve_add_data(run->settings, run->call->comm, run->solver, error));
    end_phase(run, "setup", start);
    describe_set_up(run);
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

static bh_status solve(solve_run *run, bh_error *error) {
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

static bh_status solve_on_given_mesh(solve_run *run, bh_error *error) {
    TRY(set_up(run, error));
    return solve(run, error);
}

/* All but the last solve counts as set-up. */
static bh_status solve_on_refined_mesh(solve_run *run, bh_error *error) {
    MPI_Comm comm = run->call->comm;
    const double start = start_phase(run);
    accuracy_run refined = {run->refinable, comm, .shows_progress = run->shows_progress};
    const bh_status status = accuracy_pursue(&refined, &run->solver, error);
    if (!run->solver) return status;
    const double seconds =
        machine_seconds_since(comm, MPI_Wtime() - bh_get_result(run->solver)->seconds);
    end_phase(run, "setup", start + seconds);
    describe_set_up(run);
    json_t *outcomes =
        json_pack("[o]", report_solve(comm, run->solver, run->settings->solver.dim, seconds));
    report_median(run->report, outcomes);
    json_decref(outcomes);
    accuracy_report(run->report, &refined, status == BH_OK ? NULL : error->message);
    return status;
}

static bh_status evaluate(solve_run *run, bh_error *error) {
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

static bh_status store(solve_run *run, bh_error *error) {
    report_seconds(run->report, "output", 0);
    if (!run->file.name) return BH_OK;
    const double start = start_phase(run);
    TRY(run_file_write(&run->file, run->report, run->solver, error));
    end_phase(run, "output", start);
    report_memory(run->report, run->call->comm);
    json_object_set_new(run->report, "output", json_text(run->file.name));
    return BH_OK;
}

/* Results are shown even if the solve has not converged or the file could not be written. */
static bh_status carry_out(solve_run *run, bh_error *error) {
    TRY(outputs_check(run->settings, run_file_has_xdmf(&run->file), run->call->comm, error));
    if (run->file.name) TRY(run_file_check(&run->file, error));
    TRY(user_data_check_files(&run->settings->data, run->call->comm, &run->settings->solver,
                              error));
    TRY(export_check_file(&run->settings->export, &run->settings->data, run->call->comm,
                          &run->settings->solver, error));
    const bh_status solved =
        (run->refinable ? solve_on_refined_mesh : solve_on_given_mesh)(run, error);
    if (solved != BH_OK && solved != BH_NOT_CONVERGED) return solved;
    const bh_error why_unconverged = *error;
    TRY(evaluate(run, error));
    bh_status stored = store(run, error);
    if (stored == BH_OK)
        stored = export_write(&run->settings->export, &run->settings->data, run->call->comm,
                              &run->settings->solver, run->solver, run->report, error);
    if (run->shows_results) (run->settings->json ? json_print : print_summary)(run->report);
    TRY(stored);
    *error = why_unconverged;
    return solved;
}

static bh_status run_and_report(const invocation *call, const solve_settings *settings,
                                solve_settings *refinable, bool prints, json_t *report,
                                bh_error *error) {
    solve_run run = {
        .call = call,
        .settings = settings,
        .refinable = refinable,
        .file = {.comm = call->comm,
                 .name = settings->output,
                 .options = &settings->solver,
                 .with_solution = !settings->no_solution},
        .shows_progress = prints && !settings->quiet,
        .shows_results = prints,
        .report = report,
    };
    const bh_status status = carry_out(&run, error);
    bh_destroy(run.solver);
    return status;
}

bh_status solve_and_report(const invocation *call, const solve_settings *settings, bool prints,
                           json_t *report, bh_error *error) {
    return run_and_report(call, settings, NULL, prints, report, error);
}

static bh_status obey(const invocation *call, solve_settings *settings, bh_error *error) {
    TRY(options_parse(&settings->options, call->argc - FIRST_OPTION, call->argv + FIRST_OPTION,
                      error));
    if (settings->help || settings->version) {
        if (call->prints) (settings->help ? print_help : print_version)();
        return BH_OK;
    }
    if (settings->config) TRY(config_read(settings, call->comm, error));
    TRY(agree(call->comm, settings_resolve(settings, error), error));
    json_t *report = json_object();
    const bh_status status = run_and_report(
        call, settings, settings->accuracy > 0 ? settings : NULL, call->prints, report, error);
    json_decref(report);
    return status;
}

bh_status solve_command(const invocation *call, bh_error *error) {
    solve_settings settings;
    settings_init(&settings);
    settings.may_refine = true;
    const bh_status status = obey(call, &settings, error);
    settings_free(&settings);
    return status;
}
