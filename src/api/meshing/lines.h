/* What stands behind bh_lines. */
#ifndef BH_API_MESHING_LINES_H
#define BH_API_MESHING_LINES_H

#include <stdbool.h>

#include "api/entry.h"
#include "base/error.h"

struct bh_lines {
    int64_t cells, room; /* the arrays have room + 1 entries */
    double *at;
    bool *is_fixed; /* the line was given or asked for, and does not move */
};

/* Coordinates that are closer than this are the same line. */
double bh_lines_resolution(const bh_lines *lines);

/* The cell that holds a coordinate, or the nearest one. */
int64_t bh_lines_cell_at(const bh_lines *lines, double coordinate);

/* Splits a cell by a line that may move. */
bh_status bh_lines_split(bh_lines *lines, int64_t cell, double coordinate, bh_error *error);

#endif
