#include "api/maps/map_checks.h"

#include <math.h>

/* In pixels: by this much, coordinates that were stored with few digits may miss the box. */
static const double SHORTFALL = 1e-2;

static bh_status check_cover(const bh_options *options, const bh_raster *raster, int a,
                             const char *name, bh_error *error) {
    double step = raster->step[a], half = raster->registration == BH_PIXELS ? step / 2 : 0;
    double from = raster->first[a] - half;
    double to = raster->first[a] + (double)(raster->count[a] - 1) * step + half;
    if (!(to > from && step > 0 && isfinite(to - from)) || raster->count[a] > INT32_MAX)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the %s's grid has %g values along %c, from %g in steps of %g; give it a "
                       "finite, positive extent",
                       name, (double)raster->count[a], "xy"[a], raster -> first[a], step);
    double low = options->origin[a], high = low + options->size[a];
    double slack = SHORTFALL * fmin(step, 0.01 * options->size[a]);
    if (from <= low + slack && to >= high - slack) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the %s's grid does not cover the plate: it spans %c = %.10g to %.10g, and the "
                   "box %.10g to %.10g; check the origin, the size and the registration",
                   name, "xy"[a], from, to, low, high);
}

static bh_status check_raster(const bh_options *options, const bh_raster *raster, const char *name,
                              bh_error *error) {
    if (raster->struct_size != sizeof *raster)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the %s's grid has the struct_size %zu; set it to sizeof(bh_raster)", name,
                       raster->struct_size);
    if ((unsigned)raster->registration > BH_NODES)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the %s's grid has the registration %d; choose BH_PIXELS or BH_NODES", name,
                       (int)raster->registration);
    if (!raster->values == !raster->read)
        return BH_FAIL(error, BH_BAD_INPUT, "the %s's grid has %s; set one of them", name,
                       raster->read ? "both values and read" : "neither values nor read");
    BH_TRY(check_cover(options, raster, 0, name, error));
    return check_cover(options, raster, 1, name, error);
}

bh_status bh_check_map(const bh_options *options, const bh_map *map, const char *name,
                       bh_error *error) {
    if (!map) return BH_OK;
    if (map->struct_size != sizeof *map)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the %s's map has the struct_size %zu; set it to sizeof(bh_map)", name,
                       map->struct_size);
    bool has_function = map->function.at_point || map->function.on_grid;
    if (has_function == (map->raster != NULL))
        return BH_FAIL(error, BH_BAD_INPUT, "the %s's map has %s; set one of them", name,
                       has_function ? "both a function and a raster"
                                    : "neither a function nor a raster");
    if (!(map->power >= 0 && map->power <= 3))
        return BH_FAIL(error, BH_BAD_INPUT, "the %s's map has the power %g; choose one up to 3",
                       name, map->power);
    if (!map->raster) return BH_OK;
    return check_raster(options, map->raster, bh_map_name(map, name), error);
}
