#include "api/accuracy/map_points.h"

#include <math.h>
#include <stdlib.h>

#include "api/maps/levels.h"
#include "api/maps/sampling.h"
#include "fem/cell_map.h"

enum { BAND_CELLS = 1 << 15 };

/* A jump this close to a face, in cells or pixels, lies on it. */
static const double INSET = 1e-6;

bool bh_is_constant_on_cells(const bh_map *map, const Mesh *mesh) {
    const bh_raster *raster = map->raster;
    if (!raster || raster->registration != BH_PIXELS) return false;
    for (int a = 0; a < 2; a++) {
        const Axis *axis = &mesh->axis[a];
        for (int64_t cell = 0; cell < axis->cells; cell++) {
            wide from = (axis_coordinate(axis, cell, 0) - raster->first[a]) / raster->step[a] + 0.5;
            wide to = from + axis_width(axis, cell) / raster->step[a];
            if (floorl(from + INSET) < floorl(to - INSET)) return false;
        }
    }
    return true;
}

/* Simpson's rule, whose outer points see a jump however near to a face it is. */
static void place_points(const Axis *axis, int64_t cell, int a, MapPoints *points, double *x) {
    int steps = 2 * (int)ceill(PANELS_ACROSS * axis_width(axis, cell) / axis->size * (1 - INSET));
    double from = (double)axis_coordinate(axis, cell, 0), width = (double)axis_width(axis, cell);
    points->count[a] = steps + 1;
    for (int i = 0; i <= steps; i++) {
        double position = (double)i / steps;
        points->weight[a][i] = (i == 0 || i == steps ? 1 : 2 + 2 * (i % 2)) / (3.0 * steps);
        points->lever[a][i] = 3 * (2 * position - 1) * points->weight[a][i];
        x[i] = from + width * (INSET + (1 - 2 * INSET) * position);
    }
}

/* A rigidity may vanish on an edge of the plate, where that does no harm. */
static void read_function(const MapReader *reader, int64_t x, int64_t y, MapPoints *points) {
    const bh_options *options = reader->options;
    const bh_map *map = reader->of_rigidity ? options->rigidity_map : options->foundation_map;
    double at[2][MOST_MAP_POINTS], zero = 0;
    for (int a = 0; a < 2; a++) place_points(&reader->mesh->axis[a], a ? y : x, a, points, at[a]);
    bh_grid grid = {{points->count[0], points->count[1], 1}, .x = {at[0], at[1], &zero}};
    bh_evaluate_into(bh_unwrap(map->function).function, &grid, points->value);
    int count = points->count[0] * points->count[1];
    double greatest = 0;
    for (double *value = points->value; value < points->value + count; value++) {
        if (map->power != 0 && map->power != 1) *value = pow(*value, map->power);
        *value = reader->of_rigidity ? *value * options->rigidity : *value + options->foundation;
        if (!isfinite(*value)) *value = 0;
        if (*value > greatest) greatest = *value;
    }
    for (int i = 0; reader->of_rigidity && i < count; i++)
        points->inverse[i] = 1 / fmax(points->value[i], 1e-4 * greatest);
}

static int64_t band_rows(const MapReader *reader) {
    return ceil_div(BAND_CELLS, max64(box_extent(reader->cells, 0), 1));
}

static bh_status halve_mesh(MapReader *reader, bh_error *error) {
    const Axis *axis = reader->mesh->axis;
    size_t band = (size_t)(4 * band_rows(reader) * box_extent(reader->cells, 0));
    double *lines = reader->lines =
        malloc((size_t)(2 * (axis[0].cells + axis[1].cells + 1)) * sizeof *lines);
    reader->means = malloc((3 * band + 1) * sizeof *reader->means);
    if (!lines || !reader->means) return no_room_for_maps(error);
    reader->halved = *reader->mesh;
    for (int a = 0; a < 2; a++) {
        reader->halved.axis[a].cells *= 2;
        reader->halved.axis[a].lines = lines;
        for (int64_t n = 0; n <= 2 * axis[a].cells; n++)
            *lines++ = (double)axis_coordinate(axis + a, n / 2, n % 2 ? 0.5 : 0);
    }
    return BH_OK;
}

/* Leaves the means, and after them those of the rigidity's inverse. */
static bh_status read_band(MapReader *reader, int64_t y, bh_error *error) {
    if (!reader->lines) BH_TRY(halve_mesh(reader, error));
    Box band = reader->cells;
    band.lo[1] = y;
    band.hi[1] = min64(y + band_rows(reader), band.hi[1]);
    for (int a = 0; a < 2; a++) band.lo[a] *= 2, band.hi[a] *= 2;
    reader->band = band;
    double *means = reader->means, *inverses = means + box_volume(band),
           *unused = inverses + box_volume(band);
    bh_options one_map = *reader->options;
    if (!reader->of_rigidity) {
        one_map.rigidity_map = NULL;
        return bh_sample_plate(&one_map, &reader->halved, band, unused, means, error);
    }
    one_map.foundation_map = NULL;
    BH_TRY(bh_sample_plate(&one_map, &reader->halved, band, means, unused, error));
    bh_map inverse = *one_map.rigidity_map;
    inverse.power = inverse.power == 0 ? -1 : -inverse.power;
    one_map.rigidity_map = &inverse;
    one_map.rigidity = 1 / one_map.rigidity;
    return bh_sample_plate(&one_map, &reader->halved, band, inverses, unused, error);
}

/* The exact means on a cell's quarters. */
static bh_status read_raster(MapReader *reader, int64_t x, int64_t y, MapPoints *points,
                             bh_error *error) {
    if (2 * y >= reader->band.hi[1]) BH_TRY(read_band(reader, y, error));
    Box band = reader->band;
    for (int i = 0; i < 4; i++) {
        points->count[i / 2] = 2;
        points->weight[i / 2][i % 2] = 0.5;
        points->lever[i / 2][i % 2] = i % 2 ? 1 : -1;
        int64_t at =
            (2 * y + i / 2 - band.lo[1]) * box_extent(band, 0) + 2 * x + i % 2 - band.lo[0];
        points->value[i] = reader->means[at];
        if (reader->of_rigidity) points->inverse[i] = reader->means[box_volume(band) + at];
    }
    return BH_OK;
}

bh_status bh_read_map_points(MapReader *reader, int64_t x, int64_t y, MapPoints *points,
                             bh_error *error) {
    const bh_options *options = reader->options;
    if ((reader->of_rigidity ? options->rigidity_map : options->foundation_map)->raster)
        return read_raster(reader, x, y, points, error);
    read_function(reader, x, y, points);
    return BH_OK;
}
