/* Lines through given coordinates, and cells that shrink towards them. */
#include <math.h>

#include "api/meshing/lines.h"

enum { MOST_LAYERS = 24 };

static int64_t nearest_line(const bh_lines *lines, double coordinate) {
    int64_t cell = bh_lines_cell_at(lines, coordinate);
    return cell + (coordinate - lines->at[cell] > lines->at[cell + 1] - coordinate);
}

static bh_status check_inside(const bh_lines *lines, double coordinate, bh_error *error) {
    double first = lines->at[0], last = lines->at[lines->cells], slack = bh_lines_resolution(lines);
    if (coordinate >= first - slack && coordinate <= last + slack) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "a mesh line at %.12g would lie outside the plate; choose a place from %.12g "
                   "to %.12g",
                   coordinate, first, last);
}

/* Returns whether a line now lies on the coordinate. */
static bool move_line(bh_lines *lines, double coordinate, double share_of_cell) {
    int64_t cell = bh_lines_cell_at(lines, coordinate), line = nearest_line(lines, coordinate);
    double reach = share_of_cell * (lines->at[cell + 1] - lines->at[cell]);
    double distance = fabs(lines->at[line] - coordinate), slack = bh_lines_resolution(lines);
    if (lines->is_fixed[line]) return distance <= slack;
    if (distance > fmax(reach, slack)) return false;
    lines->at[line] = coordinate;
    return lines->is_fixed[line] = true;
}

bh_status bh_lines_pass_through(bh_lines *lines, const double *coordinates, int64_t count,
                                bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_pointer(lines, "set of lines", error));
    if (count > 0) BH_TRY(bh_check_pointer(coordinates, "list of coordinates", error));
    for (int64_t n = 0; n < count; n++) BH_TRY(check_inside(lines, coordinates[n], error));
    /* Lines that are in place already must not move to another coordinate. */
    for (int64_t n = 0; n < count; n++) (void)move_line(lines, coordinates[n], 0);
    for (int64_t n = 0; n < count; n++) {
        if (move_line(lines, coordinates[n], 0.25)) continue;
        int64_t cell = bh_lines_cell_at(lines, coordinates[n]);
        BH_TRY(bh_lines_split(lines, cell, coordinates[n], error));
        lines->is_fixed[cell + 1] = true;
    }
    return BH_OK;
}

static bh_status halve(bh_lines *lines, int64_t cell, bh_error *error) {
    double half = (lines->at[cell + 1] - lines->at[cell]) / 2;
    if (half > 10 * bh_lines_resolution(lines))
        return bh_lines_split(lines, cell, lines->at[cell] + half, error);
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the cells at %.12g would be too thin to compute with; use fewer layers",
                   lines->at[cell]);
}

bh_status bh_lines_refine_at(bh_lines *lines, double coordinate, int layers, bh_error *error) {
    BH_HOLD_TRAPS;
    if (layers < 0 || layers > MOST_LAYERS)
        return BH_FAIL(error, BH_BAD_INPUT, "the count of layers is %d; choose one from 0 to %d",
                       layers, MOST_LAYERS);
    BH_TRY(bh_lines_pass_through(lines, &coordinate, 1, error));
    for (int layer = 0; layer < layers; layer++) {
        int64_t line = nearest_line(lines, coordinate);
        if (line < lines->cells) BH_TRY(halve(lines, line, error));
        if (line > 0) BH_TRY(halve(lines, line - 1, error));
    }
    return BH_OK;
}

bh_status bh_lines_refine_edges(bh_lines *lines, int layers, bh_error *error) {
    BH_TRY(bh_check_pointer(lines, "set of lines", error));
    bool shares_first_layer = lines->cells == 1 && layers > 0;
    BH_TRY(bh_lines_refine_at(lines, lines->at[0], layers, error));
    return bh_lines_refine_at(lines, lines->at[lines->cells], layers - shares_first_layer, error);
}
