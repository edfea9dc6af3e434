#include "cli/options/lines.h"

#include "io/failure.h"

#include <math.h>
#include <stdlib.h>

enum { DEFAULT_LAYERS = 5, MOST_CELLS = 1 << 22 };

static bh_status blame(const char *option, bh_status status, bh_error *error) {
    if (status == BH_OK) return BH_OK;
    const bh_error cause = *error;
    return fail(error, status, "--%s: %s", option, cause.message);
}

bh_status lines_read_breaks(line_request *lines, bh_error *error) {
    for (int axis = 0; axis < 2; axis++) {
        if (!lines->breaks[axis]) continue;
        const char *name = axis ? "breaks-y" : "breaks-x";
        int64_t count;
        double *numbers = option_parse_numbers(lines->breaks[axis], &count);
        const bh_status status =
            numbers && count > 1
                ? blame(name, bh_lines_given(numbers, count - 1, &lines->along[axis], error), error)
                : fail(error, BH_BAD_INPUT,
                       "--%s takes two or more rising coordinates, such as 0,0.1,0.5,1, not "
                       "'%.200s'",
                       name, lines->breaks[axis]);
        free(numbers);
        TRY(status);
    }
    return BH_OK;
}

static bh_status check_point(const tuple *point, bh_error *error) {
    const double layers = point->entry[2];
    if (point->count == 2 || (point->count == 3 && layers == floor(layers) && fabs(layers) < 1e6))
        return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "--refine-at takes X,Y or X,Y,LAYERS with a whole count of layers, such as "
                "0.5,0.25,4");
}

static bh_status refine(line_request *lines, int axis, bool has_edges, bh_error *error) {
    bh_lines *along = lines->along[axis];
    const tuple *points = lines->points.items;
    for (int n = 0; n < lines->points.count; n++)
        TRY(blame("refine-at", bh_lines_pass_through(along, points[n].entry + axis, 1, error),
                  error));
    for (int n = 0; n < lines->points.count; n++) {
        /* Points in a row share their layers. */
        int layers = (int)points[n].entry[2], done = 0;
        for (int m = 0; m < n; m++)
            if (points[m].entry[axis] == points[n].entry[axis])
                done = (int)fmax(done, points[m].entry[2]);
        if (layers >= 0 && layers <= done) continue;
        TRY(blame("refine-at",
                  bh_lines_refine_at(along, points[n].entry[axis], layers - done, error), error));
    }
    if (!has_edges || lines->edge_layers == 0) return BH_OK;
    return blame("refine-edges", bh_lines_refine_edges(along, lines->edge_layers, error), error);
}

static bh_status split_until(bh_lines *along, int64_t least, bh_error *error) {
    while (bh_lines_cells(along) < least) {
        const double *at = bh_lines_breaks(along);
        const int widest = bh_lines_cells(along) == 2 && at[2] - at[1] > at[1] - at[0];
        TRY(bh_lines_pass_through(along, &(double){(at[widest] + at[widest + 1]) / 2}, 1, error));
    }
    return BH_OK;
}

static bool is_as_before(const bh_lines *along, const bh_options *solver, int axis) {
    const int64_t cells = solver->cells[axis];
    const double *at = bh_lines_breaks(along), size = solver->size[axis];
    if (bh_lines_cells(along) != cells) return false;
    for (int64_t n = 0; n <= cells; n++)
        if (fabs(at[n] - solver->origin[axis] - size * (double)n / (double)cells) > 1e-14 * size)
            return false;
    return true;
}

bh_status lines_lay(line_request *lines, bh_options *solver, bh_error *error) {
    if (solver->cells[0] > MOST_CELLS || solver->cells[1] > MOST_CELLS)
        return fail(error, BH_BAD_INPUT,
                    "a plate that varies may have %d cells along a side; use fewer", MOST_CELLS);
    for (tuple *point = lines->points.items; point < lines->points.items + lines->points.count;
         point++) {
        TRY(check_point(point, error));
        if (point->count == 2) point->entry[point->count++] = DEFAULT_LAYERS;
    }
    for (int axis = 0; axis < 2; axis++)
        if (!lines->along[axis])
            TRY(bh_lines_even(solver->origin[axis], solver->size[axis], solver->cells[axis],
                              &lines->along[axis], error));
    TRY(bh_lines_follow_plate(lines->along, solver, &lines->doubt, error));
    for (int axis = 0; axis < 2; axis++) {
        bh_lines *along = lines->along[axis];
        const bool is_periodic = solver->boundary[axis][0] == BH_PERIODIC;
        TRY(refine(lines, axis, !is_periodic, error));
        TRY(split_until(along, 2 + is_periodic, error));
        if (!lines->breaks[axis] && is_as_before(along, solver, axis)) continue;
        solver->cells[axis] = bh_lines_cells(along);
        solver->breaks[axis] = bh_lines_breaks(along);
    }
    return BH_OK;
}

void lines_warn(const line_request *lines, json_t *warnings) {
    if (lines->doubt.message[0]) json_append_if_new(warnings, json_text(lines->doubt.message));
}

void lines_free(line_request *lines) {
    free(lines->points.items);
    for (int axis = 0; axis < 2; axis++) bh_lines_destroy(lines->along[axis]);
}
