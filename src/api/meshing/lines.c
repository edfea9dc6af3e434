#include "api/meshing/lines.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/axis.h"
#include "partition/hierarchy.h"

static bh_status make_room(bh_lines *lines, int64_t cells, bh_error *error) {
    if (cells < 1 || cells > MAX_CELLS)
        return BH_FAIL(error, BH_BAD_INPUT, "a count of cells is %lld; choose one from 1 to %lld",
                       (long long)cells, (long long)MAX_CELLS);
    if (cells <= lines->room) return BH_OK;
    size_t entries = (size_t)(cells + lines->room + 1);
    double *at = realloc(lines->at, entries * sizeof *at);
    if (at) lines->at = at;
    bool *is_fixed = realloc(lines->is_fixed, entries * sizeof *is_fixed);
    if (is_fixed) lines->is_fixed = is_fixed;
    if (!at || !is_fixed)
        return BH_FAIL(error, BH_OUT_OF_MEMORY,
                       "out of memory for the mesh lines; use fewer cells");
    lines->room += cells;
    return BH_OK;
}

static bh_status check_rising(const bh_lines *lines, bh_error *error) {
    for (int64_t n = 0; n <= lines->cells; n++) {
        if (!isfinite(lines->at[n]))
            return BH_FAIL(error, BH_BAD_INPUT, "mesh line %lld is %g; give finite coordinates",
                           (long long)n + 1, lines->at[n]);
        if (n > 0 && lines->at[n] <= lines->at[n - 1])
            return BH_FAIL(error, BH_BAD_INPUT,
                           "the mesh line at %.12g follows one at %.12g; give rising coordinates",
                           lines->at[n], lines->at[n - 1]);
    }
    return BH_OK;
}

static bh_status copy_axis(const Axis *axis, bh_lines **lines, bh_error *error) {
    if (!lines) return bh_check_pointer(lines, "place for the lines", error);
    bh_lines *made = *lines = calloc(1, sizeof *made);
    if (!made) return BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory for the mesh lines");
    bh_status status = make_room(made, axis->cells, error);
    made->cells = axis->cells;
    for (int64_t n = 0; status == BH_OK && n <= axis->cells; n++) {
        made->at[n] = axis->lines ? axis->lines[n] : (double)axis_coordinate(axis, n, 0);
        made->is_fixed[n] = axis->lines || n == 0 || n == axis->cells;
    }
    if (status == BH_OK) status = check_rising(made, error);
    if (status == BH_OK) return BH_OK;
    bh_lines_destroy(made);
    *lines = NULL;
    return status;
}

bh_status bh_lines_even(double origin, double size, int64_t cells, bh_lines **lines,
                        bh_error *error) {
    BH_HOLD_TRAPS;
    return copy_axis(&(Axis){.cells = cells, .origin = origin, .size = size}, lines, error);
}

bh_status bh_lines_given(const double *breaks, int64_t cells, bh_lines **lines, bh_error *error) {
    BH_HOLD_TRAPS;
    if (lines) *lines = NULL;
    BH_TRY(bh_check_pointer(breaks, "list of mesh lines", error));
    return copy_axis(&(Axis){.cells = cells, .lines = breaks}, lines, error);
}

void bh_lines_destroy(bh_lines *lines) {
    if (!lines) return;
    free(lines->at);
    free(lines->is_fixed);
    free(lines);
}

int64_t bh_lines_cells(const bh_lines *lines) {
    return lines ? lines->cells : 0;
}

const double *bh_lines_breaks(const bh_lines *lines) {
    return lines ? lines->at : NULL;
}

double bh_lines_resolution(const bh_lines *lines) {
    double first = lines->at[0], last = lines->at[lines->cells];
    return 1e-10 * (last - first) + 8 * DBL_EPSILON * fmax(fabs(first), fabs(last));
}

int64_t bh_lines_cell_at(const bh_lines *lines, double coordinate) {
    return axis_cell_at(&(Axis){.cells = lines->cells, .lines = lines->at}, coordinate);
}

bh_status bh_lines_split(bh_lines *lines, int64_t cell, double coordinate, bh_error *error) {
    BH_TRY(make_room(lines, lines->cells + 1, error));
    size_t after = (size_t)(lines->cells++ - cell);
    memmove(lines->at + cell + 2, lines->at + cell + 1, after * sizeof *lines->at);
    memmove(lines->is_fixed + cell + 2, lines->is_fixed + cell + 1, after * sizeof(bool));
    lines->at[cell + 1] = coordinate;
    lines->is_fixed[cell + 1] = false;
    return BH_OK;
}
