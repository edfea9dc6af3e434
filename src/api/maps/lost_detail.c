#include "api/maps/lost_detail.h"

#include <math.h>

enum { RUN = 1024 };

/* One row or column of a raster, read a run at a time. */
typedef struct {
    const bh_raster *raster;
    int axis;
    bh_block window;
    double values[RUN];
} Row;

static int64_t index_near(const bh_raster *raster, int axis, double x) {
    double index = round((x - raster->first[axis]) / raster->step[axis]);
    return (int64_t)fmin(fmax(index, 0), (double)raster->count[axis] - 1);
}

static bh_status read_value(Row *row, int64_t index, double *value, bh_error *error) {
    const bh_raster *raster = row->raster;
    int64_t *first = row->window.first, *count = row->window.count;
    int a = row->axis;
    if (raster->values) {
        first[a] = index;
        *value = raster->values[first[0] + first[1] * raster->count[0]];
        return BH_OK;
    }
    if (index < first[a] || index >= first[a] + count[a]) {
        first[a] = index;
        count[a] = min64(RUN, raster->count[a] - index);
        BH_TRY(raster->read(&row->window, row->values, raster->context, error));
    }
    *value = row->values[index - first[a]];
    return BH_OK;
}

bh_status bh_look_for_lost_detail(const bh_raster *raster, int axis, double across,
                                  const bh_lines *lines, double contrast, Sighting *sighting,
                                  bh_error *error) {
    Row row = {.raster = raster, .axis = axis, .window.count = {1, 1, 1}};
    row.window.first[!axis] = index_near(raster, !axis, across);
    row.window.count[axis] = 0;
    const double *breaks = bh_lines_breaks(lines), margin = raster->step[axis] / 100;
    for (int64_t cell = 0; cell < bh_lines_cells(lines) && !sighting->is_found; cell++) {
        int64_t first = index_near(raster, axis, breaks[cell] + margin);
        int64_t last = index_near(raster, axis, breaks[cell + 1] - margin);
        if (last <= first) continue;
        double least = INFINITY, most = 0, value;
        for (int64_t n = first; n <= last; n++) {
            BH_TRY(read_value(&row, n, &value, error));
            least = fmin(least, value);
            most = fmax(most, value);
        }
        sighting->is_found = most > contrast * least;
        sighting->point[axis] = (breaks[cell] + breaks[cell + 1]) / 2;
        sighting->point[!axis] = across;
    }
    return BH_OK;
}
