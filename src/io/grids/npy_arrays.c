/* NumPy's .npy files, versions 1 to 3, as numpy.lib.format describes them. */
#include "io/failure.h"
#include "io/grids/arrays.h"
#include "io/grids/raw_numbers.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MOST_HEADER_BYTES = 1 << 16, RUN = 4096 };

typedef struct {
    int descriptor;
    off_t start;
    bool fortran_order;
    raw_type type;
    array data;
} npy_file;

static bool describe(array_file *file, const char *name, array *found) {
    *found = ((const npy_file *)file->state)->data;
    return !name[0];
}

/* The dimension that is the nth fastest in the file. */
static int nth_fastest(const npy_file *npy, int n) {
    return npy->fortran_order ? n : npy->data.rank - 1 - n;
}

static bool read_run(const npy_file *npy, int64_t from, int64_t count, double *to, int64_t stride) {
    unsigned char bytes[RUN * MOST_RAW_BYTES];
    const int size = npy->type.bytes;
    for (int64_t done = 0; done < count; done += RUN) {
        const int64_t now = count - done < RUN ? count - done : RUN;
        if (pread(npy->descriptor, bytes, now * size, npy->start + (from + done) * size) !=
            now * size)
            return false;
        for (int64_t i = 0; i < now; i++)
            to[(done + i) * stride] = raw_number(npy->type, bytes + i * size);
    }
    return true;
}

static bool read_box(array_file *file, const array *data, const int64_t *first,
                     const int64_t *count, double *values) {
    const npy_file *npy = file->state;
    int64_t stride[MOST_DIMENSIONS] = {0}, total = 1;
    for (int d = data->rank - 1; d >= 0; total *= count[d--]) stride[d] = total;
    const int fastest = nth_fastest(npy, 0);
    for (int64_t run = 0; run < total / count[fastest]; run++) {
        int64_t rest = run, from = first[fastest], to = 0, span = data->shape[fastest];
        for (int n = 1; n < data->rank; n++) {
            const int d = nth_fastest(npy, n);
            from += (first[d] + rest % count[d]) * span;
            to += rest % count[d] * stride[d];
            span *= data->shape[d];
            rest /= count[d];
        }
        if (!read_run(npy, from, count[fastest], values + to, stride[fastest])) return false;
    }
    return true;
}

static bool is_complete(array_file *file, const array *data, array_fault *fault) {
    const npy_file *npy = file->state;
    int64_t stored = (lseek(npy->descriptor, 0, SEEK_END) - npy->start) / npy->type.bytes;
    for (int n = 0; n < data->rank; n++) {
        const int d = nth_fastest(npy, n);
        fault->index[d] = stored % data->shape[d];
        stored /= data->shape[d];
    }
    fault->has_place = true;
    fail(&fault->why, BH_BAD_INPUT, "the file is truncated; copy or write it again");
    return stored > 0;
}

static void close_file(array_file *file) {
    npy_file *npy = file->state;
    if (npy->descriptor >= 0) close(npy->descriptor);
    free(npy);
}

/* The header is a Python dictionary. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    at = at ? strchr(at, ':') : NULL;
    return at ? at + 1 + strspn(at + 1, " ") : NULL;
}

static bool parse_header(const char *header, npy_file *npy) {
    const char *type = value_of(header, "descr"), *order = value_of(header, "fortran_order"),
               *shape = value_of(header, "shape");
    if (!type || !*type || !order || !shape || *shape != '(') return false;
    npy->fortran_order = *order == 'T';
    npy->type = raw_type_of(type + 1);
    array *data = &npy->data;
    data->kind = npy->type.kind;
    data->bytes = npy->type.bytes;
    for (shape++; *shape != ')'; shape += strspn(shape, "L, ")) {
        char *end;
        const int64_t extent = strtoll(shape, &end, 10);
        if (end == shape || extent < 0 || data->rank == MOST_DIMENSIONS) return false;
        data->shape[data->rank++] = extent;
        shape = end;
    }
    return true;
}

static bool read_header(npy_file *npy) {
    unsigned char lead[12];
    if (pread(npy->descriptor, lead, sizeof lead, 0) != sizeof lead || lead[6] < 1 || lead[6] > 3)
        return false;
    const raw_type length = raw_type_of(lead[6] == 1 ? "<u2" : "<u4");
    const ssize_t size = (ssize_t)raw_number(length, lead + 8);
    char header[MOST_HEADER_BYTES];
    if (size >= MOST_HEADER_BYTES || pread(npy->descriptor, header, size, 8 + length.bytes) != size)
        return false;
    header[size] = '\0';
    npy->start = 8 + length.bytes + size;
    return parse_header(header, npy);
}

bh_status npy_open(array_file *file, bh_error *error) {
    static const array_format format = {
        .describe = describe, .is_complete = is_complete, .read = read_box, .close = close_file};
    npy_file *npy = malloc(sizeof *npy);
    if (!npy) return refuse_for_memory(file->name, error);
    *npy = (npy_file){.descriptor = open(file->name, O_RDONLY | O_CLOEXEC)};
    file->state = npy;
    file->format = &format;
    if (read_header(npy)) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "the header of '%.600s' is truncated or damaged; write it again with numpy.save",
                file->name);
}
