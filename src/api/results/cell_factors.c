#include "api/results/cell_factors.h"

#include <math.h>

/* Of the rigidity, from the centre of one cell of a row to that of the next. NaN unless both are
 * plate. */
static double slope_above(const Mesh *mesh, int axis, int64_t x, int64_t y) {
    double below = map_cell(mesh->map, x, y)->rigidity,
           above = map_cell(mesh->map, x + !axis, y + axis)->rigidity;
    if (below == 0 || above == 0) return NAN;
    if (below == above) return 0;
    const Axis *along = &mesh->axis[axis];
    int64_t cell = axis ? y : x;
    return 2 * (above - below) / (double)(axis_width(along, cell) + axis_width(along, cell + 1));
}

/* The slope of the map that the cells sample. Van Albada's mean of two differences is their average
 * where they agree and the lesser where they do not, so a step or a rib has no slope. */
static double rigidity_slope(const Mesh *mesh, int axis, int64_t x, int64_t y) {
    int dx = !axis, dy = axis;
    double lower = slope_above(mesh, axis, x - dx, y - dy), upper = slope_above(mesh, axis, x, y);
    if (isnan(lower) && !isnan(upper))
        lower = slope_above(mesh, axis, x + dx, y + dy);
    else if (isnan(upper) && !isnan(lower))
        upper = slope_above(mesh, axis, x - 2 * dx, y - 2 * dy);
    if (!(lower * upper > 0)) return 0;
    return (lower + upper) / (lower / upper + upper / lower);
}

double bh_factor_in_cell(const Mesh *mesh, const QuantityTerm *term, int64_t x, int64_t y) {
    if (!mesh->varies) return term->factor;
    if (cell_is_missing(mesh, x, y)) return 0;
    if (term->coefficient == TIMES_ONE) return term->factor;
    if (term->coefficient == TIMES_RIGIDITY)
        return term->factor * map_cell(mesh->map, x, y)->rigidity;
    return term->factor * rigidity_slope(mesh, term->coefficient == TIMES_SLOPE_Y, x, y);
}
