/* A line of names, and then one line per point: its coordinates and its values, to all digits. */
#include "io/export/format.h"
#include "io/failure.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    NUMBER_BYTES = 25, /* as in -1.2345678901234567e-100, and a comma or a terminator */
    LINE_BYTES = (3 + MAX_FIELDS) * NUMBER_BYTES + 1,
    BUFFER_BYTES = 1 << 20
};

typedef char number_text[NUMBER_BYTES];

typedef struct {
    size_t used;
    char text[BUFFER_BYTES];
} line_buffer;

static void add_cell(line_buffer *buffer, const char *text) {
    char *end = stpcpy(buffer->text + buffer->used, text);
    *end++ = ',';
    buffer->used = (size_t)(end - buffer->text);
}

static bh_status flush(grid_writer *writer, bh_error *error) {
    line_buffer *buffer = writer->state;
    const size_t bytes = buffer->used;
    buffer->used = 0;
    return staged_file_append(&writer->file, buffer->text, bytes, error);
}

static bh_status end_line(grid_writer *writer, bh_error *error) {
    line_buffer *buffer = writer->state;
    buffer->text[buffer->used - 1] = '\n';
    return buffer->used + LINE_BYTES > BUFFER_BYTES ? flush(writer, error) : BH_OK;
}

static bh_status begin(grid_writer *writer, bh_error *error) {
    line_buffer *buffer = writer->state = allocate_or_abort(sizeof *buffer);
    buffer->used = 0;
    add_cell(buffer, writer->grid->dim == 3 ? "x,y,z" : "x,y");
    for (int n = 0; n < writer->fields; n++) add_cell(buffer, field_names[n]);
    return end_line(writer, error);
}

/* Each with the fewest digits that give it back, so that 0.1 reads as 0.1. */
static number_text *print_coordinates(const double *x, int64_t count) {
    number_text *texts = allocate_or_abort(count * sizeof *texts);
    for (int64_t i = 0; i < count; i++)
        for (int digits = 15; digits <= 17; digits++) {
            snprintf(texts[i], NUMBER_BYTES, "%.*g", digits, x[i]);
            if (strtod(texts[i], NULL) == x[i]) break;
        }
    return texts;
}

static bh_status put_lines(grid_writer *writer, const grid_slab *slab, number_text *const x[3],
                           bh_error *error) {
    const int64_t *count = slab->block.count;
    for (int64_t point = 0; point < count[0] * count[1] * count[2]; point++) {
        const int64_t row = point / count[0];
        add_cell(writer->state, x[0][point % count[0]]);
        add_cell(writer->state, x[1][row % count[1]]);
        if (writer->grid->dim == 3) add_cell(writer->state, x[2][row / count[1]]);
        for (int n = 0; n < writer->fields; n++) {
            number_text value;
            snprintf(value, sizeof value, "%.17g", slab->values[n][point]);
            add_cell(writer->state, isnan(slab->values[n][point]) ? "NaN" : value);
        }
        TRY(end_line(writer, error));
    }
    return BH_OK;
}

static bh_status put(grid_writer *writer, const grid_slab *slab, bh_error *error) {
    number_text *x[3];
    for (int axis = 0; axis < 3; axis++)
        x[axis] = print_coordinates(slab->x[axis], slab->block.count[axis]);
    const bh_status status = put_lines(writer, slab, x, error);
    for (int axis = 0; axis < 3; axis++) free(x[axis]);
    return status;
}

static bh_status end(grid_writer *writer, bh_status status, bh_error *error) {
    if (status == BH_OK) status = flush(writer, error);
    free(writer->state);
    return status == BH_OK ? staged_file_trim(&writer->file, error) : status;
}

const grid_format csv_format = {
    .extension = ".csv",
    .has_coordinates = true,
    .has_moments = true,
    .bytes_per_value = NUMBER_BYTES,
    .bytes_per_coordinate = NUMBER_BYTES,
    .begin = begin,
    .put = put,
    .end = end,
};
