#include "io/grids/held_array.h"

#include <string.h>

static bool describe(array_file *file, const char *name, array *found) {
    const held_array *held = file->state;
    *found = (array){.kind = NUMBER_FLOAT, .bytes = sizeof(double), .rank = held->rank};
    memcpy(found->shape, held->shape, sizeof found->shape);
    return !name[0];
}

static bool read_box(array_file *file, const array *data, const int64_t *first,
                     const int64_t *count, double *values) {
    const held_array *held = file->state;
    const int last = data->rank - 1;
    int64_t rows = 1;
    for (int d = 0; d < last; d++) rows *= count[d];
    for (int64_t row = 0; row < rows; row++) {
        int64_t rest = row, from = first[last], span = data->shape[last];
        for (int d = last - 1; d >= 0; d--) {
            from += (first[d] + rest % count[d]) * span;
            span *= data->shape[d];
            rest /= count[d];
        }
        memcpy(values + row * count[last], held->values + from, count[last] * sizeof *values);
    }
    return true;
}

static void leave_to_owner(array_file *file) {
    (void)file;
}

void held_array_open(array_file *file, const held_array *held) {
    static const array_format format = {
        .describe = describe, .read = read_box, .close = leave_to_owner};
    file->format = &format;
    file->state = (void *)held;
}
