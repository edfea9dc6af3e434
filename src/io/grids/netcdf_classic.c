#include "io/grids/netcdf_classic.h"

#include "io/failure.h"

enum { LONGEST_NAME = 256, MOST_VARIABLE_DIMENSIONS = 1024, LAST_TYPE = 11 };

typedef struct {
    FILE *stream;
    int64_t size;
    int count_bytes, offset_bytes;
    int64_t dimensions, record_dimension; /* -1 if there is none */
    bool is_damaged;                      /* from then on, every number reads as zero */
} header;

typedef struct {
    bool in_records;
    int64_t bytes, begin; /* of one record, if it is in records */
} placement;

static int64_t next_up_to(header *file, int bytes, int64_t most) {
    uint64_t value = 0;
    for (int i = 0; i < bytes; i++) value = value << 8 | (unsigned char)fgetc(file->stream);
    file->is_damaged |= feof(file->stream) || most < 0 || value > (uint64_t)most;
    return file->is_damaged ? 0 : (int64_t)value;
}

static int64_t next(header *file, int bytes) {
    return next_up_to(file, bytes, INT64_MAX);
}

static void skip_items(header *file, int bytes, int64_t most) {
    fseeko(file->stream, (next_up_to(file, file->count_bytes, most) * bytes + 3) / 4 * 4, SEEK_CUR);
}

static int64_t list_length(header *file) {
    next(file, 4); /* its tag */
    return next_up_to(file, file->count_bytes, file->size / 8);
}

/* Returns the bytes of one value. */
static int next_type(header *file) {
    static const int type_bytes[LAST_TYPE + 1] = {1, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const int64_t type = next_up_to(file, 4, LAST_TYPE);
    file->is_damaged |= type == 0;
    return type_bytes[type];
}

static void skip_attributes(header *file) {
    for (int64_t n = list_length(file); n > 0 && !file->is_damaged; n--) {
        skip_items(file, 1, LONGEST_NAME);
        const int bytes = next_type(file);
        skip_items(file, bytes, file->size / bytes);
    }
}

static header skip_to_variables(FILE *stream) {
    fseeko(stream, 0, SEEK_END);
    header file = {.stream = stream, .size = ftello(stream), .record_dimension = -1};
    fseeko(stream, 3, SEEK_SET);
    const int64_t version = next(&file, 1);
    file.count_bytes = version == 5 ? 8 : 4;
    file.offset_bytes = version == 1 ? 4 : 8;
    next(&file, file.count_bytes); /* the records */
    file.dimensions = list_length(&file);
    for (int64_t d = 0; d < file.dimensions && !file.is_damaged; d++) {
        skip_items(&file, 1, LONGEST_NAME);
        if (next(&file, file.count_bytes) == 0) file.record_dimension = d;
    }
    skip_attributes(&file);
    return file;
}

static placement next_variable(header *file) {
    placement variable = {0};
    skip_items(file, 1, LONGEST_NAME);
    for (int64_t d = next_up_to(file, file->count_bytes, MOST_VARIABLE_DIMENSIONS); d > 0; d--)
        if (next_up_to(file, file->count_bytes, file->dimensions - 1) == file->record_dimension)
            variable.in_records = true;
    skip_attributes(file);
    next_type(file);
    variable.bytes = next(file, file->count_bytes);
    variable.begin = next(file, file->offset_bytes);
    return variable;
}

bool classic_header_is_sound(FILE *stream) {
    header file = skip_to_variables(stream);
    for (int64_t n = list_length(&file); n > 0 && !file.is_damaged; n--) next_variable(&file);
    return !file.is_damaged;
}

/* How many of the variable's values, in their order, lie before the end of the file. */
static int64_t count_stored(FILE *stream, int variable, const array *data) {
    header file = skip_to_variables(stream);
    placement wanted = {0};
    int64_t record_bytes = 0, in_records = 0;
    for (int64_t n = 0, count = list_length(&file); n < count && !file.is_damaged; n++) {
        const placement found = next_variable(&file);
        if (n == variable) wanted = found;
        if (!found.in_records) continue;
        in_records++;
        file.is_damaged |= __builtin_add_overflow(record_bytes, found.bytes, &record_bytes);
    }
    const int64_t bytes = file.size - wanted.begin, most = bytes / data->bytes;
    if (file.is_damaged || bytes < 0) return 0;
    /* A variable that is alone in its records has no padding. */
    if (!wanted.in_records || in_records == 1 || record_bytes == 0) return most;
    int64_t per_record = 1;
    for (int d = 1; d < data->rank; d++)
        if (__builtin_mul_overflow(per_record, data->shape[d], &per_record)) return most;
    if (per_record > record_bytes / data->bytes) return most; /* too large for its size's field */
    const int64_t in_last = bytes % record_bytes / data->bytes;
    return bytes / record_bytes * per_record + (in_last < per_record ? in_last : per_record);
}

bool classic_is_stored(const char *file, int variable, const array *data, array_fault *fault) {
    FILE *stream = fopen(file, "rb");
    int64_t stored = stream ? count_stored(stream, variable, data) : 0;
    if (stream) fclose(stream);
    for (int d = data->rank - 1; d >= 0; stored /= data->shape[d--])
        fault->index[d] = stored % data->shape[d];
    fault->has_place = true;
    fail(&fault->why, BH_BAD_INPUT, "the file is truncated; copy or write it again");
    return stored > 0;
}
