/* A map's values at several places in one cell. */
#ifndef BH_API_ACCURACY_MAP_POINTS_H
#define BH_API_ACCURACY_MAP_POINTS_H

#include "api/solver.h"

/* A function is seen at no fewer than twice this many places across the box. */
enum { PANELS_ACROSS = 256, MOST_MAP_POINTS = 2 * PANELS_ACROSS + 1 };

typedef struct {
    int count[2];
    double weight[2][MOST_MAP_POINTS]; /* for the mean */
    double lever[2][MOST_MAP_POINTS];  /* for the slope, from the cell's middle to its face */
    /* In the user's units, with x fastest. `inverse` is for the rigidity alone. */
    double value[MOST_MAP_POINTS * MOST_MAP_POINTS], inverse[MOST_MAP_POINTS * MOST_MAP_POINTS];
} MapPoints;

/* Reads one of the options' two maps, cell by cell along rows. */
typedef struct {
    const bh_options *options;
    const Mesh *mesh;
    bool of_rigidity;
    Box cells;
    /* Of a raster: the mesh with halved cells, and its means on some rows of `cells`. */
    Mesh halved;
    Box band;
    double *lines, *means;
} MapReader;

/* Whether the map is a raster that has one value in each cell. */
bool bh_is_constant_on_cells(const bh_map *map, const Mesh *mesh);

/* Set the reader's first four fields, and free `lines` and `means` at the end. */
bh_status bh_read_map_points(MapReader *reader, int64_t x, int64_t y, MapPoints *points,
                             bh_error *error);

#endif
