/* biharm modes and biharm buckle */
#include "cli/commands/modes/settings.h"
#include "cli/options/config.h"
#include "cli/report/console.h"
#include "cli/report/machine.h"
#include "cli/report/outputs.h"
#include "cli/report/plate.h"
#include "cli/report/report.h"
#include "cli/report/warnings.h"
#include "io/failure.h"
#include "io/modes_file.h"

#include <math.h>

static const double DOUBTFUL_MESH_ERROR = 0.01; /* relative */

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

static const char *name_of_values(const modes_settings *settings) {
    return settings->buckles ? "factors" : "frequencies";
}

static void warn_of_coarse_mesh(const bh_spectrum *spectrum, json_t *warnings) {
    for (int n = 0; spectrum->converged && n < spectrum->count; n++) {
        if (spectrum->mesh_errors[n] <= DOUBTFUL_MESH_ERROR * spectrum->values[n]) continue;
        json_array_append_new(warnings,
                              json_sprintf("The mesh may be too coarse from mode %d on: a coarser "
                                           "one does not confirm it to %g%%. Use more cells.",
                                           n + 1, 100 * DOUBTFUL_MESH_ERROR));
        return;
    }
}

static void warn_of_uniform_mass(const modes_settings *settings, json_t *warnings) {
    const solve_settings *common = &settings->common;
    if (settings->buckles || !common->solver.rigidity_map || isnan(common->plate.young) ||
        !isnan(settings->density) || options_given(&common->options, "mass"))
        return;
    json_array_append_new(warnings, json_string("The mass per area is 1 everywhere. Give --density "
                                                "for one that follows the thickness."));
}

static void fill_report(json_t *report, const invocation *call, const modes_settings *settings,
                        const bh_spectrum *spectrum, const bh_info *info) {
    report_origin(report, call, &settings->common.options);
    json_t *main_options = json_pick(json_object_get(report, "config"), "dim", "degree", "cells",
                                     "size", "origin", "precision", "tol", NULL);
    json_object_update(report, main_options);
    json_decref(main_options);
    json_object_set_new(report, "dofs", json_integer(info->dofs));
    report_machine(report, call->comm, info);
    report_memory(report, call->comm);
    json_object_set_new(report, "converged", json_boolean(spectrum->converged));
    json_object_set_new(report, "iterations", json_integer(spectrum->iterations));
    json_object_set_new(report, name_of_values(settings),
                        json_numbers(spectrum->values, spectrum->count));
    json_object_set_new(report, "mesh_errors",
                        json_numbers(spectrum->mesh_errors, spectrum->count));
    lines_warn(&settings->common.lines, report_warnings(report));
    warn_of_uniform_mass(settings, report_warnings(report));
    warn_of_coarse_mesh(spectrum, report_warnings(report));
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
static bh_status show(const invocation *call, const modes_settings *settings,
                      const modes_file *file, bh_modes *modes, double seconds, bh_error *error) {
    bh_solver *shape;
    TRY(bh_select_mode(modes, 0, &shape, error));
    json_t *report = json_object();
    fill_report(report, call, settings, bh_get_spectrum(modes), bh_get_info(shape));
    report_plate(report, file->run.options, shape);
    report_seconds(report, "solve", seconds);
    run_file_warn(&file->run, report_warnings(report));
    const char *name = file->run.name;
    const bh_status stored = name ? modes_file_write(file, report, modes, error) : BH_OK;
    if (name && stored == BH_OK) json_object_set_new(report, "output", json_text(name));
    if (call->prints && settings->common.json) json_print(report);
    if (call->prints && !settings->common.json)
        print_table(report, settings->buckles, bh_get_spectrum(modes));
    json_decref(report);
    return stored;
}

static bh_status find(MPI_Comm comm, const modes_settings *settings, bh_modes **modes,
                      bh_error *error) {
    const bh_options *options = &settings->common.solver;
    const int count = settings->count;
    if (settings->buckles)
        return bh_find_buckling(comm, options, count, settings->compression.entry, modes, error);
    if (isnan(settings->density))
        return bh_find_vibrations(comm, options, count, settings->mass, modes, error);
    const double factor =
        options->rigidity_map ? 1 : settings->common.plate.of[THICKNESS].typed.number;
    return bh_find_vibrations_by_thickness(comm, options, count, settings->density * factor, modes,
                                           error);
}

static bh_status carry_out(const invocation *call, const modes_settings *settings,
                           bh_error *error) {
    const bh_options *options = &settings->common.solver;
    const modes_file file = {{call->comm, settings->common.output, options, .with_solution = true},
                             settings->count,
                             name_of_values(settings)};
    TRY(outputs_check(&settings->common, run_file_has_xdmf(&file.run), call->comm, error));
    if (file.run.name) TRY(modes_file_check(&file, error));
    const double start = MPI_Wtime();
    bh_modes *modes;
    const bh_status found = find(call->comm, settings, &modes, error);
    if (!modes) return found;
    const bh_error why_unconverged = *error;
    const bh_status shown =
        show(call, settings, &file, modes, machine_seconds_since(call->comm, start), error);
    bh_destroy_modes(modes);
    TRY(shown);
    *error = why_unconverged;
    return found;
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
