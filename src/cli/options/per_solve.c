#include "cli/options/per_solve.h"

#include "cli/options/boundary.h"
#include "cli/options/mesh.h"
#include "cli/report/probes.h"
#include "io/failure.h"

#include <string.h>

enum { MAX_REPEAT = 1000 };

/* NULL ends these. The first give a problem of the user's own. */
static const char *const own_data[] = {
    "load",  "load-grid", "load-file", "point-load", "patch-load",  "disc-load", "line-load",
    "value", "slope",     "curvature", "edge-force", "edge-moment", "exact",     NULL};
static const char *const others[] = {"problem", "initial",     "probe",  "no-mesh-error", "repeat",
                                     "output",  "no-solution", "export", "export-grid",   NULL};

static bool is_among(const char *name, const char *const *names) {
    while (*names && strcmp(name, *names) != 0) names++;
    return *names != NULL;
}

bool option_is_per_solve(const char *name) {
    return is_among(name, own_data) || is_among(name, others);
}

/* The first that is given, or NULL. */
static const char *own_data_option(const solve_settings *settings) {
    const char *const *name = own_data;
    while (*name && !options_given(&settings->options, *name)) name++;
    return *name;
}

bh_status per_solve_check_conflicts(solve_settings *settings, bh_error *error) {
    const option_set *set = &settings->options;
    if (settings->preset == PRESET_PAPER && !options_given(set, "problem") &&
        !own_data_option(settings) && !options_given(set, "support") &&
        !plate_is_for_2d(&settings->plate))
        settings->problem = PROBLEM_SINE;
    if (settings->repeat > MAX_REPEAT || (settings->repeat > 0 && settings->data.initial))
        return fail(error, BH_BAD_INPUT,
                    "--repeat is for up to %d fresh solves; lower it, or leave out --initial",
                    MAX_REPEAT);
    if (settings->no_solution && !settings->output)
        return fail(error, BH_BAD_INPUT,
                    "--no-solution applies to the output file; add --output FILE.h5");
    if (settings->problem == PROBLEM_SINE && own_data_option(settings))
        return fail(error, BH_BAD_INPUT, "--problem sine brings its own data; leave out it or --%s",
                    own_data_option(settings));
    if (settings->problem == PROBLEM_SINE && settings->columns.count > 0)
        return fail(error, BH_BAD_INPUT,
                    "--problem sine has no supports; leave out it or --support");
    if (settings->data.initial && settings->solver.method == BH_METHOD_FMG)
        return fail(error, BH_BAD_INPUT,
                    "--solver fmg makes its own starting point; leave out --initial, or use cg");
    if (settings->data.initial && settings->solver.start != BH_START_AUTO)
        return fail(error, BH_BAD_INPUT, "--initial and --start both set the start; give only one");
    return BH_OK;
}

static bh_status resolve_probes(solve_settings *settings, bh_error *error) {
    if (settings->probes.count == 0) {
        tuple centre = settings->origin;
        for (int axis = 0; axis < centre.count; axis++)
            centre.entry[axis] += settings->size.entry[axis] / 2;
        probe_move_onto_plate(&centre, &settings->solver);
        tuple_list_append(&settings->probes, centre);
        return BH_OK; /* if no plate is left, the solver says so */
    }
    TRY(mesh_check_points("probe", &settings->probes, 0, &settings->solver, error));
    return probes_check_openings(&settings->probes, &settings->solver, error);
}

bh_status per_solve_resolve(solve_settings *settings, bh_error *error) {
    if (settings->problem == PROBLEM_SINE && plate_varies(&settings->solver))
        return fail(error, BH_BAD_INPUT,
                    "--problem sine is for a constant plate without openings; leave it out");
    if (settings->problem == PROBLEM_SINE && (boundary_has(&settings->solver, BH_FREE) ||
                                              boundary_has(&settings->solver, BH_SYMMETRIC) ||
                                              boundary_has(&settings->solver, BH_PERIODIC)))
        return fail(error, BH_BAD_INPUT,
                    "--problem sine needs clamped or supported faces; change --boundary");
    TRY(mesh_check_points("point-load", &settings->data.point_loads, 1, &settings->solver, error));
    TRY(user_data_compile(&settings->data, &settings->solver, error));
    settings->export.map = plate_finest_grid(&settings->plate);
    TRY(export_check_options(&settings->export, settings->output, &settings->solver, error));
    return resolve_probes(settings, error);
}

void per_solve_forget(solve_settings *settings) {
    user_data_free(&settings->data);
    settings->data = (user_data){.registration = settings->data.registration};
    settings->problem = PROBLEM_PLATE;
    settings->probes.count = settings->repeat = 0;
    settings->no_mesh_error = settings->no_solution = false;
    settings->output = NULL;
    settings->export = (export_request){0};
    option_set *set = &settings->options;
    for (const option *entry = set->table; entry->name; entry++) {
        bool *given = &set->given[entry - set->table];
        *given = *given && !option_is_per_solve(entry->name);
    }
}
