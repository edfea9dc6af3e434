/* Where, along one direction, a map is read for the means of a row of cells. */
#ifndef BH_API_MAPS_SAMPLES_H
#define BH_API_MAPS_SAMPLES_H

#include "api/solver.h"

enum { TILE_SAMPLES = 256 };

typedef struct {
    int64_t cell;  /* counted from the row's first */
    double weight; /* those of a cell add up to 1 */
    double x;
    int64_t index;   /* of the pixel, or of the node below */
    double fraction; /* of the way to the next node; 0 on a pixel */
} MapSample;

typedef struct {
    MapSample *at; /* in rising order; for the caller to free; NULL if memory ran out */
    int64_t count;
} MapSamples;

/* For a raster, or without one for a function. */
MapSamples bh_place_samples(const Mesh *mesh, Box cells, int axis, const bh_raster *raster);

/* The samples from `first` on that make a tile's side. A cell is cut only if it fills a tile, so
 * its sum has the same order on any number of ranks. */
MapSamples bh_next_samples(MapSamples all, int64_t first);

#endif
