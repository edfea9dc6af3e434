#include "api/maps/means.h"

#include <math.h>
#include <stdlib.h>

#include "api/maps/checks.h"
#include "api/maps/samples.h"

enum { WINDOW = TILE_SAMPLES + 1 };

/* Sums run from a cell's first value, so that the mean of a constant is that very number. */
typedef struct {
    double first, excess;
    bool is_begun;
} CellSum;

typedef struct {
    MapSource source;
    const double *is_wanted;
    CellSum *sums;
    int64_t cells_per_row;
    MapSamples tile[2];
    bh_block window; /* of the raster */
    double values[WINDOW * WINDOW];
} Averaging;

static bh_status load_tile(Averaging *it, bh_error *error) {
    const bh_raster *raster = it->source.map->raster;
    if (!raster) {
        double x[3][TILE_SAMPLES] = {{0}};
        for (int a = 0; a < 2; a++)
            for (int64_t n = 0; n < it->tile[a].count; n++) x[a][n] = it->tile[a].at[n].x;
        bh_grid grid = {.count = {it->tile[0].count, it->tile[1].count, 1},
                        .x = {x[0], x[1], x[2]}};
        bh_evaluate_into(bh_unwrap(it->source.map->function).function, &grid, it->values);
        return BH_OK;
    }
    it->window = (bh_block){.count = {1, 1, 1}};
    for (int a = 0; a < 2; a++) {
        const MapSample *at = it->tile[a].at;
        it->window.first[a] = at->index;
        it->window.count[a] =
            at[it->tile[a].count - 1].index - at->index + 1 + (raster->registration == BH_NODES);
    }
    if (!raster->read) return BH_OK;
    (void)BH_FAIL(error, BH_OK, "the %s's grid could not be read", it->source.name);
    return raster->read(&it->window, it->values, raster->context, error);
}

static bool is_allowed(const Averaging *it, double value) {
    return isfinite(value) && (value > 0 || (value == 0 && it->source.may_be_zero));
}

static bh_status refuse(const Averaging *it, double value, double x, double y, bh_error *error) {
    bh_error what = {"missing or not a number"};
    if (!isnan(value)) (void)BH_FAIL(&what, BH_OK, "%g", value);
    return BH_FAIL(error, BH_BAD_INPUT, "the %s is %s at x = %.10g, y = %.10g; make it %s",
                   it->source.name, what.message, x, y,
                   it->source.may_be_zero ? "finite, and 0 or more"
                                          : "finite and positive, or cut an opening there");
}

static bh_status interpolate(const Averaging *it, const MapSample *x, const MapSample *y,
                             double *value, bh_error *error) {
    const bh_raster *raster = it->source.map->raster;
    const bh_block *window = &it->window;
    int reach = raster->registration == BH_NODES;
    double corner[2][2] = {{0}};
    for (int dy = 0; dy <= reach; dy++) {
        for (int dx = 0; dx <= reach; dx++) {
            int64_t i = x->index + dx, j = y->index + dy;
            corner[dy][dx] =
                raster->values
                    ? raster->values[i + j * raster->count[0]]
                    : it->values[i - window->first[0] + (j - window->first[1]) * window->count[0]];
            if (!is_allowed(it, corner[dy][dx]))
                return refuse(it, corner[dy][dx], raster->first[0] + (double)i * raster->step[0],
                              raster->first[1] + (double)j * raster->step[1], error);
        }
    }
    double below = corner[0][0] + x->fraction * (corner[0][1] - corner[0][0]);
    double above = corner[1][0] + x->fraction * (corner[1][1] - corner[1][0]);
    *value = below + y->fraction * (above - below);
    return BH_OK;
}

static double raised(double value, double power) {
    return power == 1 ? value : power == 3 ? value * value * value : pow(value, power);
}

static bh_status add_tile(Averaging *it, bh_error *error) {
    const bh_map *map = it->source.map;
    for (int64_t j = 0; j < it->tile[1].count; j++) {
        for (int64_t i = 0; i < it->tile[0].count; i++) {
            const MapSample *x = it->tile[0].at + i, *y = it->tile[1].at + j;
            int64_t cell = x->cell + y->cell * it->cells_per_row;
            if (it->is_wanted[cell] == 0) continue;
            double value = 0;
            if (map->raster) {
                BH_TRY(interpolate(it, x, y, &value, error));
            } else {
                value = it->values[i + j * it->tile[0].count];
                if (!is_allowed(it, value)) return refuse(it, value, x->x, y->x, error);
            }
            value = raised(value, bh_map_power(map));
            CellSum *sum = it->sums + cell;
            if (!sum->is_begun) *sum = (CellSum){.first = value, .is_begun = true};
            sum->excess += x->weight * y->weight * (value - sum->first);
        }
    }
    return BH_OK;
}

static bh_status add_tiles(Averaging *it, const MapSamples all[2], bh_error *error) {
    for (int64_t y = 0; y < all[1].count; y += it->tile[1].count) {
        it->tile[1] = bh_next_samples(all[1], y);
        for (int64_t x = 0; x < all[0].count; x += it->tile[0].count) {
            it->tile[0] = bh_next_samples(all[0], x);
            BH_TRY(load_tile(it, error));
            BH_TRY(add_tile(it, error));
        }
    }
    return BH_OK;
}

bh_status bh_map_means(MapSource source, const Mesh *mesh, Box cells, double *means,
                       bh_error *error) {
    Averaging *it = malloc(sizeof *it);
    CellSum *sums = calloc(box_volume(cells) + 1, sizeof *sums);
    MapSamples all[2];
    for (int a = 0; a < 2; a++) all[a] = bh_place_samples(mesh, cells, a, source.map->raster);
    bh_status status;
    if (it && sums && all[0].at && all[1].at) {
        it->source = source;
        it->is_wanted = means;
        it->sums = sums;
        it->cells_per_row = box_extent(cells, 0);
        status = add_tiles(it, all, error);
        for (int64_t n = 0; n < box_volume(cells); n++) means[n] = sums[n].first + sums[n].excess;
    } else {
        status =
            BH_FAIL(error, BH_OUT_OF_MEMORY,
                    "out of memory for the %s's map; use fewer cells or more ranks", source.name);
    }
    for (int a = 0; a < 2; a++) free(all[a].at);
    free(sums);
    free(it);
    return status;
}
