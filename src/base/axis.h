/* Where the cells of a direction lie, be they even or not. */
#ifndef BH_BASE_AXIS_H
#define BH_BASE_AXIS_H

#include "base/mesh.h"

/* A cell's own index, if it is an image beyond a periodic end. */
static inline int64_t axis_original(const Axis *axis, int64_t cell) {
    if (axis->end[0] != END_PERIODIC) return cell;
    return cell - floor_div(cell, axis->cells) * axis->cells;
}

/* Of a cell or an image; 0 beyond any other end. */
static inline long double axis_width(const Axis *axis, int64_t cell) {
    cell = axis_original(axis, cell);
    if (cell < 0 || cell >= axis->cells) return 0;
    if (!axis->lines) return (long double)axis->size / axis->cells;
    return (long double)axis->lines[cell + 1] - axis->lines[cell];
}

/* The same over the mean width. */
static inline double axis_relative_width(const Axis *axis, int64_t cell) {
    long double width = axis_width(axis, cell);
    return axis->lines ? (double)(width * axis->cells / axis->size) : width > 0;
}

/* The coordinate at a position from 0 to 1 in a cell, or at 0 in the cell after the last. */
static inline long double axis_coordinate(const Axis *axis, int64_t cell, long double position) {
    if (!axis->lines) return axis->origin + (cell + position) / axis->cells * axis->size;
    int64_t own = cell == axis->cells ? cell : axis_original(axis, cell);
    long double periods = own == cell ? 0 : (long double)floor_div(cell, axis->cells);
    return axis->lines[own] + periods * axis->size + position * axis_width(axis, cell);
}

/* The cell that holds a coordinate, or the nearest one. */
static inline int64_t axis_cell_at(const Axis *axis, long double x) {
    if (!axis->lines) {
        long double in_cells = (x - axis->origin) / axis->size * axis->cells;
        return in_cells >= axis->cells ? axis->cells - 1 : in_cells > 0 ? (int64_t)in_cells : 0;
    }
    int64_t lo = 0, hi = axis->cells;
    while (hi - lo > 1) {
        int64_t middle = (lo + hi) / 2;
        if (axis->lines[middle] <= x)
            lo = middle;
        else
            hi = middle;
    }
    return lo;
}

/* The first of a coarse direction's lines that is not below a line of the next finer mesh. */
static inline int64_t axis_line_from(const Axis *coarse, int64_t fine_line) {
    int64_t lo = -1, hi = coarse->cells;
    while (hi - lo > 1) {
        int64_t middle = (lo + hi) / 2;
        if (coarse->finer_lines[middle] >= fine_line)
            hi = middle;
        else
            lo = middle;
    }
    return hi;
}

#endif
