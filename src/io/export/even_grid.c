#include "io/export/even_grid.h"

#include <math.h>

even_grid even_grid_on_box(const bh_options *box, const int64_t count[3],
                           bh_registration registration) {
    even_grid grid = {.dim = box->dim, .count = {1, 1, 1}, .registration = registration};
    for (int axis = 0; axis < box->dim; axis++) {
        grid.count[axis] = count[axis];
        grid.lower[axis] = box->origin[axis];
        grid.upper[axis] = box->origin[axis] + box->size[axis];
    }
    return grid;
}

static void crop_axis(even_grid *grid, int axis, double first, double step) {
    const double lower = grid->lower[axis], upper = grid->upper[axis];
    /* Files often hold their coordinates to six or seven digits. */
    const double slack = fmin(1e-3 * step, 1e-6 * (fabs(lower) + fabs(upper)));
    const double from = fmax(ceil((lower - slack - first) / step), 0);
    const double to = fmin(floor((upper + slack - first) / step), (double)grid->count[axis] - 1);
    grid->count[axis] = (int64_t)fmax(to - from + 1, 0);
    grid->skipped[axis] = from <= to ? (int64_t)from : 0;

    const double margin = grid->registration == BH_PIXELS ? 0.5 : 0;
    const double start = first + (from - margin) * step, end = first + (to + margin) * step;
    if (fabs(start - lower) > slack) grid->lower[axis] = start;
    if (fabs(end - upper) > slack) grid->upper[axis] = end;
}

even_grid even_grid_within_box(const bh_options *box, const bh_raster *raster) {
    even_grid grid = even_grid_on_box(box, raster->count, raster->registration);
    for (int axis = 0; axis < box->dim; axis++)
        crop_axis(&grid, axis, raster->first[axis], raster->step[axis]);
    return grid;
}

bool even_grid_covers_box(const even_grid *grid, const bh_options *box) {
    const even_grid whole = even_grid_on_box(box, grid->count, grid->registration);
    for (int axis = 0; axis < grid->dim; axis++)
        if (grid->lower[axis] != whole.lower[axis] || grid->upper[axis] != whole.upper[axis])
            return false;
    return true;
}

double even_grid_coordinate(const even_grid *grid, int axis, int64_t index) {
    const double given =
        grid->input ? bh_grid_file_coordinate(grid->input, axis, grid->skipped[axis] + index) : NAN;
    if (!isnan(given)) return given;
    const bool pixels = grid->registration == BH_PIXELS;
    const int64_t steps = grid->count[axis] - !pixels;
    if (steps == 0) return grid->lower[axis];
    /* Weighing the two edges gives each of them exactly, and zero midway between -a and a. */
    const long double above = index + (pixels ? 0.5L : 0), below = steps - above;
    return (double)((below * grid->lower[axis] + above * grid->upper[axis]) / steps);
}

double even_grid_points(const even_grid *grid) {
    return (double)grid->count[0] * (double)grid->count[1] * (double)grid->count[2];
}
