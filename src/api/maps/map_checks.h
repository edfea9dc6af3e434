/* What a bh_map must satisfy before any of its values is read. */
#ifndef BH_API_MAPS_MAP_CHECKS_H
#define BH_API_MAPS_MAP_CHECKS_H

#include "api/solver.h"

static inline double bh_map_power(const bh_map *map) {
    return map->power == 0 ? 1 : map->power;
}

/* What messages call a map's values. */
static inline const char *bh_map_name(const bh_map *map, const char *coefficient) {
    return map->power == 3 ? "thickness" : coefficient;
}

/* Local. Accepts NULL. `name` is that of the coefficient. */
bh_status bh_check_map(const bh_options *options, const bh_map *map, const char *name,
                       bh_error *error);

#endif
