#include "api/maps/sampling.h"

#include "base/axis.h"

static double value_at(const bh_map *map, bh_point *point, double otherwise) {
    if (!map) return otherwise;
    double value;
    bh_grid grid = {.count = {1, 1, 1}, .x = {point->x, point->x + 1, point->x + 2}};
    bh_evaluate_into(map->function, &grid, &value);
    return value;
}

bh_status bh_sample_plate(const bh_options *options, const Mesh *mesh, Box cells, double *rigidity,
                          double *foundation, bh_error *error) {
    (void)error;
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) {
            bh_point at = {.x = {(double)axis_coordinate(mesh->axis, x, 0.5),
                                 (double)axis_coordinate(mesh->axis + 1, y, 0.5)}};
            bool missing = false;
            for (const bh_opening *o = options->openings;
                 o < options->openings + options->opening_count; o++)
                missing |= at.x[0] > o->from[0] && at.x[0] < o->to[0] && at.x[1] > o->from[1] &&
                           at.x[1] < o->to[1];
            *rigidity++ = missing ? 0 : options->rigidity * value_at(options->rigidity_map, &at, 1);
            *foundation++ =
                missing ? 0 : options->foundation + value_at(options->foundation_map, &at, 0);
        }
    }
    return BH_OK;
}
