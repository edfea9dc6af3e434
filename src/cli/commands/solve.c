/* biharm solve */
#include "cli/commands/solve.h"

#include "cli/options/config.h"
#include "cli/report/console.h"
#include "io/failure.h"

#include <stdio.h>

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

static bh_status solve_on_given_mesh(solve_run *run, bh_error *error) {
    TRY(solve_run_set_up(run, error));
    return solve_run_iterate(run, error);
}

/* Results are shown even if the solve has not converged or the file could not be written. */
static bh_status carry_out(solve_run *run, solve_settings *refinable, bool prints,
                           bh_error *error) {
    TRY(solve_run_check_files(run, error));
    const bh_status solved =
        refinable ? solve_run_refine(run, refinable, error) : solve_on_given_mesh(run, error);
    if (solved != BH_OK && solved != BH_NOT_CONVERGED) return solved;
    const bh_error why_unconverged = *error;
    TRY(solve_run_evaluate(run, error));
    const bh_status stored = solve_run_store(run, error);
    if (prints) (run->settings->json ? json_print : print_summary)(run->report);
    TRY(stored);
    *error = why_unconverged;
    return solved;
}

/* `refinable` are the same settings, if --accuracy is to change their mesh. */
static bh_status run_and_report(const invocation *call, const solve_settings *settings,
                                solve_settings *refinable, bool prints, json_t *report,
                                bh_error *error) {
    solve_run run = solve_run_of(call, settings, report);
    run.shows_progress = prints && !settings->quiet;
    const bh_status status = carry_out(&run, refinable, prints, error);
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
