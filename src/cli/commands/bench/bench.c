/* biharm bench */
#include "cli/commands/bench/measure.h"
#include "cli/commands/bench/table.h"
#include "cli/options/config.h"
#include "cli/report/console.h"
#include "cli/report/outputs.h"
#include "cli/report/report.h"
#include "io/bench_file.h"
#include "io/failure.h"

#include <math.h>
#include <string.h>

/* The default mesh. */
enum { LEAST_DOFS = 1000000, DOFS_PER_THREAD = 500000, DOFS_PER_GPU = 16000000 };
enum { EMULATED_DOFS = 500 };

typedef struct {
    const invocation *call;
    bench_settings settings;
    json_t *cases, *report;
    FILE *table;      /* where this rank shows the rows as they come, or NULL */
    bh_status status; /* of the first failure, after which other cases may still run */
    bh_error cause;
} bench_run;

static void print_help(void) {
    bench_settings defaults;
    bench_settings_init(&defaults);
    puts(
        "Usage: biharm bench [OPTIONS]\n\n"
        "Times the operator, a smoothing step, a V-cycle and a solve for every combination of the\n"
        "lists, beside the machine's measured peak and bandwidth. Defaults are in brackets,\n"
        "but solves start from zero unless --start is given.");
    options_print_help(&defaults.common.options);
    puts("\nExample: biharm bench --dim 2 --degree 3,5 --precision mixed,double --output bench.h5");
}

/* Finds bad input before any long work. */
static bh_status check_case(const bench_run *run, json_t *choices, bh_error *error) {
    bench_case one;
    bh_plan *plan = NULL;
    int ranks;
    MPI_Comm_size(run->call->comm, &ranks);
    bh_status status = bench_case_init(&one, &run->settings, choices, LEAST_DOFS, error);
    status = agree(run->call->comm, status, error);
    if (status == BH_OK)
        status = user_data_check_files(&one.solve.data, run->call->comm, &one.solve.solver, error);
    if (status == BH_OK && one.solve.grid.count > 0 && !settings_vary(&one.solve))
        status = bh_plan_create(&one.solve.solver, ranks, &plan, error);
    bh_plan_destroy(plan);
    settings_free(&one.solve);
    return status == BH_OUT_OF_MEMORY ? BH_OK : status;
}

static bh_status prepare(bench_run *run, bh_error *error) {
    solve_settings *common = &run->settings.common;
    if (common->config) TRY(config_read(common, run->call->comm, error));
    if (run->settings.repeats < 1 || run->settings.repeats > MAX_REPEATS)
        return fail(error, BH_BAD_INPUT, "--repeats is %d; choose a value from 1 to %d",
                    run->settings.repeats, MAX_REPEATS);
    TRY(bench_list_cases(&run->settings, run->cases, error));
    for (size_t i = 0; i < json_array_size(run->cases); i++)
        TRY(check_case(run, json_array_get(run->cases, i), error));
    TRY(outputs_check(common, false, run->call->comm, error));
    if (run->call->prints) run->table = !common->json ? stdout : common->quiet ? NULL : stderr;
    return common->output ? bench_file_check(run->call->comm, common->output, error) : BH_OK;
}

/* The same on all ranks, although their threads may differ. */
static double default_dofs(const bench_run *run) {
    const json_t *report = run->report;
    if (json_is_true(json_object_get(report, "emulated"))) return EMULATED_DOFS;
    const bool on_cpu = strcmp(json_text_of(report, "backend"), "cpu") == 0;
    double dofs = on_cpu ? DOFS_PER_THREAD * json_number_of(report, "threads") : DOFS_PER_GPU;
    MPI_Allreduce(MPI_IN_PLACE, &dofs, 1, MPI_DOUBLE, MPI_SUM, run->call->comm);
    return fmax(dofs, LEAST_DOFS);
}

/* Takes over the text. A lack of a row outranks a lack of convergence. */
static void note_failure(bench_run *run, bh_status status, json_t *text) {
    if (run->status == BH_OK || (run->status == BH_NOT_CONVERGED && status != BH_NOT_CONVERGED))
        run->status = fail(&run->cause, status, "%s", json_string_value(text));
    if (status != BH_NOT_CONVERGED) {
        json_array_append(json_object_get(run->report, "skipped"), text);
        if (run->table) fprintf(run->table, "Skipped: %s\n", json_string_value(text));
    }
    json_decref(text);
}

/* Returns whether the next case can run. */
static bool run_case(bench_run *run, json_t *choices, double dofs) {
    bench_case one;
    bh_error cause;
    json_t *row = json_object();
    bh_status status = bench_case_init(&one, &run->settings, choices, dofs, &cause);
    status = agree(run->call->comm, status, &cause);
    if (status == BH_OK)
        status = bench_measure_case(run->call->comm, &one, run->settings.repeats,
                                    json_object_get(run->report, "peaks"), row, &cause);
    settings_free(&one.solve);
    if (status == BH_OK || status == BH_NOT_CONVERGED) {
        json_array_append(json_object_get(run->report, "rows"), row);
        if (run->table) bench_print_row(run->table, row);
    }
    if (status != BH_OK)
        note_failure(run, status,
                     json_object_size(row) ? bench_describe(row, cause.message)
                                           : json_text(cause.message));
    json_decref(row);
    return status != BH_FAILED && status != BH_BAD_INPUT;
}

static bh_status measure(bench_run *run, bh_error *error) {
    const solve_settings *common = &run->settings.common;
    report_origin(run->report, run->call, &common->options);
    const bh_status status =
        bench_measure_machine(run->call->comm, &common->solver, run->report, error);
    const bool lacks_bandwidth =
        status == BH_OUT_OF_MEMORY && json_object_get(run->report, "peaks");
    if (!lacks_bandwidth) TRY(status);
    json_object_set_new(run->report, "rows", json_array());
    json_object_set_new(run->report, "skipped", json_array());
    if (run->table) bench_print_head(run->table, run->report);
    if (lacks_bandwidth) note_failure(run, status, json_text(error->message));

    const double dofs = default_dofs(run);
    for (size_t i = 0; i < json_array_size(run->cases); i++)
        if (!run_case(run, json_array_get(run->cases, i), dofs)) break;
    return BH_OK;
}

/* The rows are shown and stored even if a case has failed. */
static bh_status conclude(bench_run *run, bh_error *error) {
    const solve_settings *common = &run->settings.common;
    const bool stores = common->output && json_array_size(json_object_get(run->report, "rows")) > 0;
    const bh_status stored =
        stores ? bench_file_write(run->call->comm, common->output, run->report, error) : BH_OK;
    if (stores && stored == BH_OK)
        json_object_set_new(run->report, "output", json_text(common->output));
    if (common->json && run->call->prints) json_print(run->report);
    TRY(stored);
    *error = run->cause;
    return run->status;
}

static bh_status obey(bench_run *run, bh_error *error) {
    const invocation *call = run->call;
    solve_settings *common = &run->settings.common;
    TRY(options_parse(&common->options, call->argc - FIRST_OPTION, call->argv + FIRST_OPTION,
                      error));
    if (common->help || common->version) {
        if (call->prints) (common->help ? print_help : print_version)();
        return BH_OK;
    }
    TRY(prepare(run, error));
    TRY(measure(run, error));
    return conclude(run, error);
}

bh_status bench_command(const invocation *call, bh_error *error) {
    bench_run run = {.call = call, .cases = json_array(), .report = json_object()};
    bench_settings_init(&run.settings);
    const bh_status status = obey(&run, error);
    json_decref(run.cases);
    json_decref(run.report);
    settings_free(&run.settings.common);
    return status;
}
