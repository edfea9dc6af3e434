#include "cli/options/mesh.h"

#include "cli/options/default_mesh.h"
#include "io/failure.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MAX_LEVEL = 30 };

static tuple uniform(int dim, double value) {
    return (tuple){dim, {value, value, value}};
}

static bh_status check_entries(const char *name, const tuple *values, int dim, bh_error *error) {
    if (values->count == 0 || values->count == dim) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "--%s has %d entries, but the mesh is %dD; give it %d, or change --dim", name,
                values->count, dim, dim);
}

static bh_status resolve_dimension(solve_settings *settings, bh_error *error) {
    bh_options *solver = &settings->solver;
    const bool has_cells = options_given(&settings->options, "cells");
    if (has_cells && options_given(&settings->options, "level"))
        return fail(error, BH_BAD_INPUT, "--level and --cells both set the mesh; give only one");
    if (settings->level > MAX_LEVEL)
        return fail(error, BH_BAD_INPUT, "--level must be at most %d, not %d: it means 2^L cells",
                    MAX_LEVEL, settings->level);
    if (has_cells && !options_given(&settings->options, "dim")) solver->dim = settings->cells.count;
    return BH_OK;
}

static bh_status resolve_box(solve_settings *settings, bh_error *error) {
    bh_options *solver = &settings->solver, box = *solver;
    box.poisson_ratio = NAN;            /* which has a message of its own */
    TRY(bh_options_check(&box, error)); /* from here on, dimension and degree are sound */
    TRY(check_entries("cells", &settings->cells, solver->dim, error));
    TRY(check_entries("size", &settings->size, solver->dim, error));
    TRY(check_entries("origin", &settings->origin, solver->dim, error));
    TRY(check_entries("grid", &settings->grid, solver->dim, error));
    if (settings->origin.count == 0) settings->origin = uniform(solver->dim, 0);
    if (settings->size.count == 0) settings->size = uniform(solver->dim, 1);
    for (int axis = 0; axis < solver->dim; axis++) box.size[axis] = settings->size.entry[axis];
    return bh_options_check(&box, error);
}

static bh_status check_agreement(const solve_settings *settings, const char *name, double typed,
                                 double implied, double size, int axis, bh_error *error) {
    if (!options_given(&settings->options, name) || fabs(typed - implied) <= 1e-9 * size)
        return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "--%s says %.12g along %c, but --breaks-%c says %.12g; make them agree", name,
                typed, "xy"[axis], "xy"[axis], implied);
}

static bh_status take_box_from_breaks(solve_settings *settings, bh_error *error) {
    line_request *lines = &settings->lines;
    if (lines_are_asked_for(lines) && settings->solver.dim != 2)
        return fail(error, BH_BAD_INPUT,
                    "--breaks-x, --breaks-y, --refine-at and --refine-edges are for a 2D plate; in "
                    "3D, use --cells");
    if (lines->breaks[0] && lines->breaks[1] &&
        (settings->cells.count > 0 || settings->level != NO_LEVEL))
        return fail(error, BH_BAD_INPUT, "--%s and the breaks both set the mesh; give only one",
                    settings->cells.count > 0 ? "cells" : "level");
    TRY(lines_read_breaks(lines, error));
    for (int axis = 0; axis < 2; axis++) {
        const double *at = bh_lines_breaks(lines->along[axis]);
        if (!at) continue;
        double *origin = &settings->origin.entry[axis], *size = &settings->size.entry[axis];
        const double span = at[bh_lines_cells(lines->along[axis])] - at[0];
        TRY(check_agreement(settings, "origin", *origin, at[0], span, axis, error));
        TRY(check_agreement(settings, "size", *size, span, span, axis, error));
        *origin = at[0];
        *size = span;
    }
    return BH_OK;
}

static bh_status check_poisson_ratio(const bh_options *solver, bh_error *error) {
    const double ratio = solver->poisson_ratio;
    if (!isnan(ratio) && solver->dim != 2)
        return fail(error, BH_BAD_INPUT,
                    "--poisson-ratio gives the moments of a 2D plate; leave it out in 3D");
    if (ratio <= -1 || ratio > 0.5)
        return fail(error, BH_BAD_INPUT,
                    "--poisson-ratio is %g; choose a value above -1 and at most 0.5", ratio);
    return BH_OK;
}

/* A grid of the plate gives the box, unless an option does. */
static bh_status resolve_plate(solve_settings *settings, bh_error *error) {
    const option_set *set = &settings->options;
    bh_options *solver = &settings->solver;
    const size_t bytes = (size_t)solver->dim * sizeof(double);
    const bool has_box = options_given(set, "size") || options_given(set, "origin") ||
                         settings->lines.along[0] || settings->lines.along[1];
    TRY(plate_compile(&settings->plate, set, solver->dim, error));
    memcpy(solver->origin, settings->origin.entry, bytes);
    memcpy(solver->size, settings->size.entry, bytes);
    TRY(plate_open_grids(&settings->plate, user_data_registration(&settings->data), !has_box,
                         solver, error));
    memcpy(settings->origin.entry, solver->origin, bytes);
    memcpy(settings->size.entry, solver->size, bytes);
    return BH_OK;
}

bh_status mesh_resolve(solve_settings *settings, bh_error *error) {
    bh_options *solver = &settings->solver;
    TRY(resolve_dimension(settings, error));
    TRY(resolve_box(settings, error));
    TRY(check_poisson_ratio(solver, error));
    TRY(take_box_from_breaks(settings, error));
    TRY(resolve_plate(settings, error));
    bh_options box = *solver; /* without maps, whose checks need the final lines */
    TRY(plate_pass_on(&settings->plate, solver, error));
    if (settings->level != NO_LEVEL)
        settings->cells = uniform(solver->dim, ldexp(1, settings->level));
    if (settings->cells.count == 0) TRY(default_mesh_choose(settings, error));
    for (int axis = 0; axis < solver->dim; axis++) {
        box.cells[axis] = solver->cells[axis] = (int64_t)settings->cells.entry[axis];
        box.grid[axis] = solver->grid[axis] = (int)settings->grid.entry[axis];
    }
    return bh_options_check(&box, error);
}

bh_status mesh_lay_lines(solve_settings *settings, bh_error *error) {
    if (!settings_vary(settings)) return BH_OK;
    TRY(lines_lay(&settings->lines, &settings->solver, error));
    for (int axis = 0; axis < 2; axis++) {
        settings->cells.entry[axis] = (double)settings->solver.cells[axis];
        if (settings->solver.breaks[axis]) settings->level = NO_LEVEL;
    }
    return BH_OK;
}

bh_status mesh_check_points(const char *name, const tuple_list *points, int extra,
                            const bh_options *box, bh_error *error) {
    for (int i = 0; i < points->count; i++) {
        if (extra && points->items[i].count != box->dim + extra)
            return fail(
                error, BH_BAD_INPUT,
                "--%s has %d numbers, but the mesh is %dD; give %d coordinates and the force", name,
                points->items[i].count, box->dim, box->dim);
        if (!extra) TRY(check_entries(name, &points->items[i], box->dim, error));
        for (int axis = 0; axis < box->dim; axis++) {
            const double x = points->items[i].entry[axis], lower = box->origin[axis],
                         length = box->size[axis];
            if (x < lower || x > lower + length + 2 * DBL_EPSILON * (fabs(lower) + length))
                return fail(error, BH_BAD_INPUT,
                            "--%s with %c = %.15g is outside the box; keep it from %.15g to %.15g",
                            name, "xyz"[axis], x, lower, lower + length);
        }
    }
    return BH_OK;
}
