#include "io/grids/netcdf_classic.h"

#include "io/failure.h"

#include <stdio.h>

typedef struct {
    FILE *stream;
    int count_bytes, offset_bytes;
    int64_t record_dimension; /* -1 if there is none */
} header;

typedef struct {
    bool in_records;
    int64_t bytes, begin; /* of one record, if it is in records */
} placement;

static int64_t next(const header *file, int bytes) {
    uint64_t value = 0;
    for (int i = 0; i < bytes; i++) value = value << 8 | (unsigned char)fgetc(file->stream);
    return feof(file->stream) || value >> 62 ? 0 : (int64_t)value;
}

static void skip_items(const header *file, int bytes) {
    fseeko(file->stream, (next(file, file->count_bytes) * bytes + 3) / 4 * 4, SEEK_CUR);
}

static int64_t list_length(const header *file) {
    next(file, 4); /* its tag */
    return next(file, file->count_bytes);
}

static void skip_attributes(const header *file) {
    static const int type_bytes[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    for (int64_t n = list_length(file); n > 0; n--) {
        skip_items(file, 1);
        skip_items(file, type_bytes[next(file, 4) % 12]);
    }
}

static void skip_to_variables(header *file) {
    fseeko(file->stream, 3, SEEK_SET);
    const int64_t version = next(file, 1);
    file->count_bytes = version == 5 ? 8 : 4;
    file->offset_bytes = version == 1 ? 4 : 8;
    next(file, file->count_bytes); /* the records */
    for (int64_t d = 0, count = list_length(file); d < count; d++) {
        skip_items(file, 1);
        if (next(file, file->count_bytes) == 0) file->record_dimension = d;
    }
    skip_attributes(file);
}

static placement next_variable(const header *file) {
    placement variable = {0};
    skip_items(file, 1);
    for (int64_t d = next(file, file->count_bytes); d > 0; d--)
        if (next(file, file->count_bytes) == file->record_dimension) variable.in_records = true;
    skip_attributes(file);
    next(file, 4); /* its type */
    variable.bytes = next(file, file->count_bytes);
    variable.begin = next(file, file->offset_bytes);
    return variable;
}

/* How many of the variable's values, in their order, lie before the end of the file. */
static int64_t count_stored(header *file, int variable, const array *data) {
    skip_to_variables(file);
    placement wanted = {0};
    int64_t record_bytes = 0, in_records = 0;
    for (int64_t n = 0, count = list_length(file); n < count; n++) {
        const placement found = next_variable(file);
        if (n == variable) wanted = found;
        if (found.in_records) record_bytes += found.bytes, in_records++;
    }
    const bool header_is_whole = !feof(file->stream);
    fseeko(file->stream, 0, SEEK_END);
    const int64_t bytes = ftello(file->stream) - wanted.begin;
    if (!header_is_whole || bytes < 0) return 0;
    /* A variable that is alone in its records has no padding. */
    if (!wanted.in_records || in_records == 1 || record_bytes == 0) return bytes / data->bytes;
    int64_t per_record = 1;
    for (int d = 1; d < data->rank; d++) per_record *= data->shape[d];
    const int64_t in_last = bytes % record_bytes / data->bytes;
    return bytes / record_bytes * per_record + (in_last < per_record ? in_last : per_record);
}

bool classic_is_stored(const char *file, int variable, const array *data, array_fault *fault) {
    header opened = {.stream = fopen(file, "rb"), .record_dimension = -1};
    int64_t stored = opened.stream ? count_stored(&opened, variable, data) : 0;
    if (opened.stream) fclose(opened.stream);
    for (int d = data->rank - 1; d >= 0; stored /= data->shape[d--])
        fault->index[d] = stored % data->shape[d];
    fault->has_place = true;
    fail(&fault->why, BH_BAD_INPUT, "the file is truncated; copy or write it again");
    return stored > 0;
}
