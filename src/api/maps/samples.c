#include "api/maps/samples.h"

#include <math.h>
#include <stdlib.h>

#include "base/axis.h"

/* A smaller share of a pixel and of a cell is rounding, and must not bring a neighbour's value in.
 */
static const double SLIVER = 1e-6;

static void add_gauss_points(const Axis *axis, int64_t cell, MapSamples *samples) {
    for (int n = -1; n <= 1; n++)
        samples->at[samples->count++] =
            (MapSample){.x = (double)axis_coordinate(axis, cell, 0.5 + n * sqrt(0.15)),
                        .weight = n == 0 ? 8 : 5};
}

/* In steps from the first pixel's lower edge, or from the first node. */
static double in_steps(const bh_raster *raster, int a, wide x) {
    return (double)((x - raster->first[a]) / raster->step[a]) +
           (raster->registration == BH_PIXELS ? 0.5 : 0);
}

/* Two Gauss points between nodes are exact for the cube of a thickness. */
static void add_piece(const bh_raster *raster, int64_t index, double from, double to,
                      MapSamples *samples) {
    bool is_linear = raster->registration == BH_NODES;
    for (int n = 0; n <= is_linear; n++) {
        double at = (from + to) / 2 + (n - 0.5) * (to - from) / sqrt(3) - (double)index;
        samples->at[samples->count++] =
            (MapSample){.weight = to - from,
                        .index = index,
                        .fraction = is_linear ? fmin(fmax(at, SLIVER * SLIVER), 1) : 0};
    }
}

/* The outermost values also serve what little of the box lies beyond them. */
static void add_pieces(const bh_raster *raster, const Axis *axis, int a, int64_t cell,
                       MapSamples *samples) {
    int64_t last = raster->count[a] - 1 - (raster->registration == BH_NODES);
    double from = in_steps(raster, a, axis_coordinate(axis, cell, 0));
    double to = in_steps(raster, a, axis_coordinate(axis, cell, 1));
    to = fmax(to, nextafter(from, INFINITY));
    double sliver = SLIVER * fmin(to - from, 1);
    int64_t lowest = min64(max64((int64_t)floor(from + sliver), 0), last);
    int64_t highest = min64(max64((int64_t)ceil(to - sliver) - 1, lowest), last);
    for (int64_t n = lowest; n <= highest; n++)
        add_piece(raster, n, n == lowest ? from : (double)n, n == highest ? to : (double)n + 1,
                  samples);
}

MapSamples bh_place_samples(const Mesh *mesh, Box cells, int axis, const bh_raster *raster) {
    const Axis *along = mesh->axis + axis;
    int64_t lo = cells.lo[axis], hi = cells.hi[axis], room = 4 * (hi - lo);
    if (raster)
        room += 2 * (int64_t)(2 + (axis_coordinate(along, hi, 0) - axis_coordinate(along, lo, 0)) /
                                      raster->step[axis]);
    MapSamples samples = {.at = calloc(room, sizeof *samples.at)};
    for (int64_t cell = lo; samples.at && cell < hi; cell++) {
        int64_t first = samples.count;
        if (raster)
            add_pieces(raster, along, axis, cell, &samples);
        else
            add_gauss_points(along, cell, &samples);
        double total = 0;
        for (int64_t n = first; n < samples.count; n++) total += samples.at[n].weight;
        for (int64_t n = first; n < samples.count; n++) {
            samples.at[n].weight /= total;
            samples.at[n].cell = cell - lo;
        }
    }
    return samples;
}

MapSamples bh_next_samples(MapSamples all, int64_t first) {
    const MapSample *at = all.at + first;
    int64_t count = min64(all.count - first, TILE_SAMPLES);
    if (first + count < all.count && at[count].cell != at[0].cell)
        while (at[count - 1].cell == at[count].cell) count--;
    return (MapSamples){all.at + first, count};
}
