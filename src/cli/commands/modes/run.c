#include "cli/commands/modes/run.h"

#include "cli/report/machine.h"
#include "cli/report/outputs.h"
#include "cli/report/plate.h"
#include "cli/report/report.h"
#include "cli/report/warnings.h"
#include "io/failure.h"
#include "io/modes_file.h"

#include <math.h>

static const double DOUBTFUL_MESH_ERROR = 0.01; /* relative */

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

static bh_status store(const modes_file *file, json_t *report, bh_modes *modes, bh_error *error) {
    if (!file->run.name) return BH_OK;
    TRY(modes_file_write(file, report, modes, error));
    json_object_set_new(report, "output", json_text(file->run.name));
    return BH_OK;
}

bh_status modes_find_and_report(const invocation *call, const modes_settings *settings,
                                bh_modes **modes, json_t *report, bh_error *error) {
    *modes = NULL;
    const bh_options *options = &settings->common.solver;
    const modes_file file = {{call->comm, settings->common.output, options, .with_solution = true},
                             settings->count,
                             name_of_values(settings)};
    TRY(outputs_check(&settings->common, run_file_has_xdmf(&file.run), call->comm, error));
    if (file.run.name) TRY(modes_file_check(&file, error));
    const double start = MPI_Wtime();
    const bh_status found = find(call->comm, settings, modes, error);
    if (!*modes) return found;
    const bh_error why_unconverged = *error;
    const double seconds = machine_seconds_since(call->comm, start);
    bh_solver *shape;
    const bh_status selected = bh_select_mode(*modes, 0, &shape, error);
    if (selected != BH_OK) {
        bh_destroy_modes(*modes);
        *modes = NULL;
        return selected;
    }
    fill_report(report, call, settings, bh_get_spectrum(*modes), bh_get_info(shape));
    report_plate(report, options, shape);
    report_seconds(report, "solve", seconds);
    run_file_warn(&file.run, report_warnings(report));
    TRY(store(&file, report, *modes, error));
    *error = why_unconverged;
    return found;
}
