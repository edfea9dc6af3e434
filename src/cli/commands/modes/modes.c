/* biharm modes and biharm buckle */
#include "cli/commands/modes/run.h"
#include "cli/options/config.h"
#include "cli/report/console.h"
#include "cli/report/warnings.h"
#include "io/failure.h"

#include <math.h>

static void print_help(bool buckles) {
    modes_settings defaults;
    modes_settings_init(&defaults, buckles);
    puts(buckles ? "Usage: biharm buckle --compression NX,NY [OPTIONS]\n\n"
                   "Finds the lowest factors by which that compression buckles a plate."
                 : "Usage: biharm modes [OPTIONS]\n\n"
                   "Finds the lowest angular frequencies of a plate.");
    puts("Defaults are in brackets.");
    options_print_help(&defaults.common.options);
    puts("\nExit status: 0 done, 1 failure at run time, 2 bad input, 3 not converged.");
    settings_free(&defaults.common);
}

static void print_table(json_t *report, bool buckles, const bh_spectrum *spectrum) {
    printf("%.0f DoFs, %s in %.3g s\n\n", json_number_of(report, "dofs"),
           spectrum->converged ? "converged" : "NOT converged",
           json_number_of(json_object_get(report, "seconds"), "solve"));
    printf("mode  %17s  %10s%s\n", buckles ? "factor" : "angular frequency", "mesh error",
           buckles ? "" : "  cycles per time");
    for (int n = 0; n < spectrum->count; n++) {
        char doubt[16] = "unknown";
        if (!isnan(spectrum->mesh_errors[n]))
            snprintf(doubt, sizeof doubt, "%.1e", spectrum->mesh_errors[n]);
        printf("%4d  %17.9g  %10s", n + 1, spectrum->values[n], doubt);
        if (!buckles) printf("  %15.9g", spectrum->values[n] / (2 * M_PI));
        putchar('\n');
    }
    const json_t *warnings = report_warnings(report);
    for (size_t i = 0; i < json_array_size(warnings); i++)
        printf("Warning: %s\n", json_string_value(json_array_get(warnings, i)));
}

/* Values are shown even if the file could not be written. */
static bh_status carry_out(const invocation *call, const modes_settings *settings,
                           bh_error *error) {
    json_t *report = json_object();
    bh_modes *modes;
    const bh_status status = modes_find_and_report(call, settings, &modes, report, error);
    if (modes && call->prints && settings->common.json) json_print(report);
    if (modes && call->prints && !settings->common.json)
        print_table(report, settings->buckles, bh_get_spectrum(modes));
    bh_destroy_modes(modes);
    json_decref(report);
    return status;
}

static bh_status obey(const invocation *call, modes_settings *settings, bh_error *error) {
    solve_settings *common = &settings->common;
    TRY(options_parse(&common->options, call->argc - FIRST_OPTION, call->argv + FIRST_OPTION,
                      error));
    if (call->prints && common->help) print_help(settings->buckles);
    if (call->prints && common->version && !common->help) print_version();
    if (common->help || common->version) return BH_OK;
    if (common->config) TRY(config_read(common, call->comm, error));
    TRY(agree(call->comm, modes_settings_resolve(settings, error), error));
    return carry_out(call, settings, error);
}

static bh_status run(const invocation *call, bool buckles, bh_error *error) {
    modes_settings settings;
    modes_settings_init(&settings, buckles);
    const bh_status status = obey(call, &settings, error);
    settings_free(&settings.common);
    return status;
}

bh_status modes_command(const invocation *call, bh_error *error) {
    return run(call, false, error);
}

bh_status buckle_command(const invocation *call, bh_error *error) {
    return run(call, true, error);
}
