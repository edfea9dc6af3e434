/* Takes a job through the program's phases. */
#include "cli/commands/modes/run.h"
#include "cli/options/config.h"
#include "cli/options/equation.h"
#include "cli/options/per_solve.h"
#include "cli/report/machine.h"
#include "cli/report/report.h"
#include "io/failure.h"
#include "io/text_file.h"
#include "job.h"

#include <stdlib.h>
#include <string.h>

/* At a later solve the set-up's options count as given, so only the others are taken again. */
static bh_status take_config(bhpy_job *job, bh_error *error) {
    solve_settings *settings = &job->settings.common;
    if (!settings->config) return BH_OK;
    if (!job->config_text)
        TRY(text_file_read(job->call.comm, settings->config, &job->config_text, error));
    const size_t bytes = strlen(job->config_text) + 1;
    char *copy = memcpy(allocate_or_abort(bytes), job->config_text, bytes);
    const bh_status status = config_parse(settings, copy, error);
    free(copy);
    if (!job->set_up_texts) job->set_up_texts = json_copy(settings->texts);
    return status;
}

static bh_status resolve(bhpy_job *job, bh_error *error) {
    solve_settings *settings = &job->settings.common;
    TRY(take_config(job, error));
    if (job->finds_modes) return modes_settings_resolve(&job->settings, error);
    if (!job->is_resolved) return settings_resolve(settings, error);
    TRY(equation_check_options(settings->solver.equation, &settings->options, error));
    TRY(per_solve_check_conflicts(settings, error));
    return per_solve_resolve(settings, error);
}

bh_status bhpy_prepare(bhpy_job *job, bh_error *error) {
    IN_C_LOCALE;
    const solve_settings *settings = &job->settings.common;
    job_watch_formulas(job);
    TRY(agree(job->call.comm, resolve(job, error), error));
    job->is_resolved = true;
    bh_solver *solver = job->run.solver;
    json_decref(job->run.report);
    job->run = solve_run_of(&job->call, settings, json_object());
    job->run.solver = solver;
    if (job->finds_modes) return BH_OK;
    TRY(solve_run_check_files(&job->run, error));
    if (solver || settings->accuracy > 0) return BH_OK;
    const double start = MPI_Wtime();
    TRY(bh_create(job->call.comm, &settings->solver, &job->run.solver, error));
    job->set_up_seconds = MPI_Wtime() - start;
    return BH_OK;
}

static void describe(bhpy_job *job) {
    report_seconds(job->run.report, "setup",
                   machine_seconds_since(job->call.comm, MPI_Wtime() - job->data_seconds));
    solve_run_describe(&job->run);
}

static bh_status replace_data(bhpy_job *job, bh_error *error) {
    TRY(bh_clear_data(job->run.solver, error));
    return solve_add_data(job->run.settings, job->call.comm, job->run.solver, error);
}

bh_status bhpy_add_data(bhpy_job *job, bh_error *error) {
    IN_C_LOCALE;
    return replace_data(job, error);
}

static bh_status solve_on_given_mesh(bhpy_job *job, bool reports, bh_error *error) {
    solve_run *run = &job->run;
    const double start = MPI_Wtime();
    TRY(replace_data(job, error));
    job->data_seconds = job->set_up_seconds + MPI_Wtime() - start;
    job->set_up_seconds = 0;
    if (!reports) return bh_solve(run->solver, error);
    describe(job);
    return solve_run_iterate(run, error);
}

static bool needs_report(const solve_settings *settings) {
    return settings->output || settings->export.file || settings->repeat > 0 ||
           settings->data.function[DATUM_EXACT].text || options_given(&settings->options, "probe");
}

bh_status bhpy_solve(bhpy_job *job, int wants_report, bh_error *error) {
    IN_C_LOCALE;
    solve_settings *settings = &job->settings.common;
    const bool reports = wants_report || needs_report(settings);
    const bh_status solved = settings->accuracy > 0 ? solve_run_refine(&job->run, settings, error)
                                                    : solve_on_given_mesh(job, reports, error);
    if (solved != BH_OK && solved != BH_NOT_CONVERGED) return solved;
    job->stage = reports ? DESCRIBED : SOLVED;
    bh_error cause;
    const bh_status reported = reports ? bhpy_complete_report(job, &cause) : BH_OK;
    if (reported == BH_OK) return solved;
    *error = cause;
    return reported;
}

bh_status bhpy_complete_report(bhpy_job *job, bh_error *error) {
    if (job->stage == REPORTED) return BH_OK;
    IN_C_LOCALE;
    if (job->stage == SOLVED) {
        describe(job);
        solve_run_note_latest(&job->run);
        job->stage = DESCRIBED;
    }
    TRY(solve_run_evaluate(&job->run, error));
    TRY(job_check_halted(job, error)); /* no file is to hold what a failed function has left */
    job->stage = REPORTED;
    return solve_run_store(&job->run, error);
}

bh_status bhpy_find_modes(bhpy_job *job, bh_error *error) {
    IN_C_LOCALE;
    const bh_status found =
        modes_find_and_report(&job->call, &job->settings, &job->modes, job->run.report, error);
    if (!job->modes) return found;
    bh_error cause;
    if (bhpy_select_mode(job, 0, &cause) == BH_OK) job->stage = REPORTED;
    return found;
}

bh_status bhpy_select_mode(bhpy_job *job, int index, bh_error *error) {
    return bh_select_mode(job->modes, index, &job->run.solver, error);
}
