#include "io/grids/placement.h"

#include "io/failure.h"
#include "io/grids/coordinates.h"
#include "io/grids/spacing.h"

#include <math.h>
#include <stdlib.h>

/* What the file says of one direction. */
typedef struct {
    double low, high; /* the outermost values' places */
    double step, noise;
    bool says_pixels, says_nodes;
} layout;

static bh_status measure(const field *it, const array *source, const double *values, int64_t count,
                         bool are_edges, layout *found, bh_error *error) {
    if (count < 2)
        return fail(error, BH_BAD_INPUT,
                    "%s has a single %.100s, so its pixels have no width; give bounds, or more "
                    "values",
                    it->label, source->name);
    const spacing even = spacing_of(values, count, source);
    if (!even.is_even)
        return fail(error, BH_BAD_INPUT,
                    "the coordinates %.100s of %s are not evenly spaced: entry %lld is %.9g, not "
                    "%.9g; resample the grid, or use --load-file for values at the mesh's nodes",
                    source->name, it->label, (long long)even.worst, values[even.worst],
                    even.expected);
    const double step = (even.high - even.low) / (double)(count - 1), inset = are_edges * step / 2;
    *found = (layout){even.low + inset, even.high - inset, step, even.noise, are_edges, false};
    return BH_OK;
}

/* CF's bounds give each pixel's two edges, in either order. */
static bh_status measure_bounds(field *it, const field_axis *axis, const array *bounds,
                                layout *found, bh_error *error) {
    double *pairs;
    bh_status status = coordinates_read_box(&it->file, bounds, bounds->shape, &pairs, error);
    double *edges = status == BH_OK ? calloc(axis->count + 1, sizeof *edges) : NULL, gap = 0;
    if (!edges) {
        free(pairs);
        return status == BH_OK ? refuse_for_memory(it->file.name, error) : status;
    }
    for (int64_t i = 0; i < axis->count; i++) {
        const double *pair = pairs + 2 * (axis->falling ? axis->count - 1 - i : i);
        if (i > 0) gap = fmax(gap, fabs(edges[i] - fmin(pair[0], pair[1])));
        edges[i] = fmin(pair[0], pair[1]);
        edges[i + 1] = fmax(pair[0], pair[1]);
    }
    status = measure(it, bounds, edges, axis->count + 1, true, found, error);
    if (status == BH_OK && gap > 2 * found->noise + 1e-6 * found->step)
        status = fail(error, BH_BAD_INPUT,
                      "the pixels of %s overlap or leave gaps, says %.100s; correct those bounds",
                      it->label, bounds->name);
    free(edges);
    free(pairs);
    return status;
}

/* GMT's actual_range reaches to the outermost nodes, or to the pixels' edges. */
static void read_range(field *it, const field_axis *axis, layout *found) {
    double range[MOST_NUMBERS];
    if (array_numbers(&it->file, axis->source.name, "actual_range", range) != 2) return;
    const double beyond = (fabs(range[1] - range[0]) - (found->high - found->low)) / found->step;
    found->says_nodes = fabs(beyond) < 0.25;
    found->says_pixels = fabs(beyond - 1) < 0.25;
}

static bh_status read_layout(field *it, const field_axis *axis, bool wants_nodes, layout *found,
                             bh_error *error) {
    char name[NAME_SIZE];
    array bounds;
    if (!wants_nodes && array_text(&it->file, axis->source.name, "bounds", name) &&
        array_beside(&it->file, axis->source.name, name, &bounds) && bounds.rank == 2 &&
        bounds.shape[0] == axis->count && bounds.shape[1] == 2)
        return measure_bounds(it, axis, &bounds, found, error);
    const bool are_edges = axis->entries > axis->count;
    TRY(measure(it, &axis->source, axis->coordinates, axis->entries, are_edges, found, error));
    if (!are_edges) read_range(it, axis, found);
    return BH_OK;
}

static bh_registration registration_in_file(field *it, const layout *axes) {
    double offset[MOST_NUMBERS];
    if (array_numbers(&it->file, it->data.name, "node_offset", offset) > 0 ||
        array_numbers(&it->file, "/", "node_offset", offset) > 0)
        return offset[0] == 0 ? BH_NODES : BH_PIXELS;
    bool pixels = false, nodes = false;
    for (int a = 0; a < it->dim; a++) pixels |= axes[a].says_pixels, nodes |= axes[a].says_nodes;
    return nodes && !pixels ? BH_NODES : BH_PIXELS;
}

/* A grid that misses the box's faces only by its coordinates' rounding was meant to meet them. */
static void fit_to_box(const layout *given, const bh_options *box, int a, bh_raster *raster) {
    const double count = (double)raster->count[a];
    for (int pixels = 0; pixels <= 1; pixels++) {
        const double step = box->size[a] / (count - 1 + pixels), inset = pixels * step / 2;
        const double low = box->origin[a] + inset, high = box->origin[a] + box->size[a] - inset;
        const bool fits = given ? fabs(given->low - low) <= given->noise &&
                                      fabs(given->high - high) <= given->noise
                                : pixels == (raster->registration == BH_PIXELS);
        if (fits && isfinite(step)) raster->first[a] = low, raster->step[a] = step;
    }
}

bh_status place_field(field *it, const bh_options *box, const bh_registration *registration,
                      bh_raster *raster, bh_error *error) {
    layout axes[3] = {{0}};
    const bool wants_nodes = registration && *registration == BH_NODES;
    for (int a = 0; a < it->dim; a++)
        if (it->axis[a].coordinates)
            TRY(read_layout(it, &it->axis[a], wants_nodes, &axes[a], error));
    *raster = (bh_raster){.struct_size = sizeof *raster, .count = {1, 1, 1}, .step = {1, 1, 1}};
    raster->registration = registration ? *registration : registration_in_file(it, axes);
    for (int a = 0; a < it->dim; a++) {
        raster->count[a] = it->axis[a].count;
        if (raster->registration == BH_NODES && raster->count[a] < 2)
            return fail(error, BH_BAD_INPUT,
                        "%s has a single node along %c; give two, or use --registration pixel",
                        it->label, "xyz"[a]);
        raster->first[a] = axes[a].low;
        raster->step[a] = axes[a].step;
        fit_to_box(it->axis[a].coordinates ? &axes[a] : NULL, box, a, raster);
    }
    return BH_OK;
}

void raster_extent(const bh_raster *raster, int axis, double ends[2]) {
    const double step = raster->step[axis], half = raster->registration == BH_PIXELS ? step / 2 : 0;
    ends[0] = raster->first[axis] - half;
    ends[1] = raster->first[axis] + (double)(raster->count[axis] - 1) * step + half;
}
