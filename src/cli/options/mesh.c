#include "cli/options/mesh.h"

#include "io/failure.h"

#include <float.h>
#include <math.h>

enum { MAX_LEVEL = 30, MAX_DEFAULT_DOFS = 2500000, LEAST_DEFAULT_CELLS = 4 };

static tuple uniform(int dim, double value) {
    return (tuple){dim, {value, value, value}};
}

static bh_status check_entries(const char *name, const tuple *values, int dim, bh_error *error) {
    if (values->count == 0 || values->count == dim) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "--%s has %d entries, but the mesh is %dD; give it %d, or change --dim", name,
                values->count, dim, dim);
}

/* 2^level cells along the longest side, and about square ones across it. */
static tuple square_cells(const tuple *size, int level) {
    double longest = 0;
    for (int axis = 0; axis < size->count; axis++) longest = fmax(longest, size->entry[axis]);
    tuple cells = *size;
    for (int axis = 0; axis < size->count; axis++) {
        const double ideal = fmax(ldexp(size->entry[axis] / longest, level),
                                  fmin(ldexp(1, level), LEAST_DEFAULT_CELLS));
        /* Three leading bits keep most coarser meshes nested, and the aspect within an eighth. */
        const double unit = fmax(ldexp(1, ilogb(ideal) - 2), 1);
        cells.entry[axis] = round(ideal / unit) * unit;
    }
    return cells;
}

static double dofs_of(tuple cells, int degree) {
    double dofs = 1;
    for (int axis = 0; axis < cells.count; axis++) dofs *= cells.entry[axis] * degree + 1;
    return dofs;
}

static void choose_default_cells(solve_settings *settings) {
    const tuple *size = &settings->size;
    int level = 1;
    while (dofs_of(square_cells(size, level + 1), settings->solver.degree) <= MAX_DEFAULT_DOFS)
        level++;
    settings->cells = square_cells(size, level);
    if (dofs_of(settings->cells, 1) == dofs_of(uniform(size->count, ldexp(1, level)), 1))
        settings->level = level;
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

bh_status mesh_resolve(solve_settings *settings, bh_error *error) {
    bh_options *solver = &settings->solver;
    TRY(resolve_dimension(settings, error));
    TRY(resolve_box(settings, error));
    if (settings->level != NO_LEVEL)
        settings->cells = uniform(solver->dim, ldexp(1, settings->level));
    if (settings->cells.count == 0) choose_default_cells(settings);
    for (int axis = 0; axis < solver->dim; axis++) {
        solver->cells[axis] = (int64_t)settings->cells.entry[axis];
        solver->size[axis] = settings->size.entry[axis];
        solver->origin[axis] = settings->origin.entry[axis];
        solver->grid[axis] = (int)settings->grid.entry[axis];
    }
    const double ratio = solver->poisson_ratio;
    if (!isnan(ratio) && settings->solver.dim != 2)
        return fail(error, BH_BAD_INPUT,
                    "--poisson-ratio gives the moments of a 2D plate; leave it out in 3D");
    if (ratio <= -1 || ratio > 0.5)
        return fail(error, BH_BAD_INPUT,
                    "--poisson-ratio is %g; choose a value above -1 and at most 0.5", ratio);
    return bh_options_check(solver, error);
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
