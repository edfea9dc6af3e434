#include "io/grids/coordinates.h"

#include "io/failure.h"

#include <stdlib.h>
#include <string.h>

/* Whether the values at the two ends of an edge of the array differ. */
static bool varies(array_file *file, const array *data, int along) {
    int64_t first[MOST_DIMENSIONS] = {0}, count[MOST_DIMENSIONS];
    for (int d = 0; d < MOST_DIMENSIONS; d++) count[d] = 1;
    double low = 0, high = 0;
    file->format->read(file, data, first, count, &low);
    first[along] = data->shape[along] - 1;
    file->format->read(file, data, first, count, &high);
    return low != high;
}

int coordinates_orient(array_file *file, const array *values, coordinate_source *source) {
    const array *data = &source->data;
    int long_ones = 0, varying = 0;
    source->along = 0;
    for (int d = 0; d < data->rank; d++)
        if (data->shape[d] != 1) long_ones++, source->along = d;
    if (long_ones <= 1) return -1;
    if (data->rank == values->rank &&
        memcmp(data->shape, values->shape, data->rank * sizeof *data->shape) == 0)
        for (int d = 0; d < data->rank; d++)
            if (varies(file, data, d)) varying++, source->along = d;
    if (varying != 1) source->along = -1;
    return source->along;
}

bh_status coordinates_read_box(array_file *file, const array *data, const int64_t *count,
                               double **values, bh_error *error) {
    array_fault fault;
    *values = NULL;
    if (!array_is_complete(file, data, &fault))
        return fail(error, BH_BAD_INPUT,
                    "the coordinates %.200s in '%.300s' are incomplete: %.400s", data->name,
                    file->name, fault.why.message);
    int64_t total = 1;
    for (int d = 0; d < data->rank; d++)
        if (__builtin_mul_overflow(total, count[d], &total))
            return refuse_for_memory(file->name, error);
    *values = calloc(total, sizeof **values);
    if (!*values) return refuse_for_memory(file->name, error);
    if (!file->format->read(file, data, (int64_t[MOST_DIMENSIONS]){0}, count, *values))
        return fail(error, BH_BAD_INPUT, "cannot read %.300s in '%.300s'; the file may be damaged",
                    data->name, file->name);
    packing rules = packing_of(file, data);
    bh_error what;
    const int64_t bad = unpack(&rules, *values, total, &what);
    if (bad < 0) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "the coordinate %.200s in '%.300s' is %.200s at index %lld; write every coordinate",
                data->name, file->name, what.message, (long long)bad);
}

bh_status coordinates_read(array_file *file, const coordinate_source *source, field_axis *axis,
                           bh_error *error) {
    int64_t count[MOST_DIMENSIONS];
    for (int d = 0; d < MOST_DIMENSIONS; d++) count[d] = 1;
    axis->source = source->data;
    axis->entries = count[source->along] = source->data.shape[source->along];
    TRY(coordinates_read_box(file, &source->data, count, &axis->coordinates, error));
    axis->falling = axis->coordinates[axis->entries - 1] < axis->coordinates[0];
    return BH_OK;
}
