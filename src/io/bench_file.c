#include "io/bench_file.h"

#include "io/failure.h"
#include "io/report_image.h"
#include "io/staged_file.h"
#include "io/xdmf.h"

#include <stdlib.h>

enum { USUAL_BYTES = 1 << 16 };

static json_t *as_text(json_t *value) {
    return json_is_string(value) ? json_incref(value) : json_string("");
}

static json_t *as_real(json_t *value) {
    return json_number(json_is_boolean(value) ? json_is_true(value) : json_number_or_nan(value));
}

static json_t *as_three_counts(json_t *value) {
    json_t *counts = json_copy(value);
    if (json_array_size(counts) == 2) json_array_append_new(counts, json_integer(1));
    return counts;
}

/* A dataset has one type and shape, whatever its rows lack. */
static const struct {
    const char *name;
    json_t *(*convert)(json_t *value);
} columns[] = {
    {"kernel", as_text},         {"dim", json_incref},      {"degree", json_incref},
    {"cells", as_three_counts},  {"dofs", json_incref},     {"precision", as_text},
    {"smoother", as_text},       {"local_solver", as_text}, {"solver", as_text},
    {"samples", json_incref},    {"seconds", as_real},      {"mdofs_per_second", as_real},
    {"flops", as_real},          {"bytes", as_real},        {"bound", as_text},
    {"roofline_share", as_real}, {"iterations", as_real},   {"converged", as_real},
    {"cost", as_real},           {"equation", as_text},
};

static json_t *bench_group(const json_t *report) {
    json_t *group = group_with(json_pick(report, "emulated", NULL));
    const json_t *rows = json_object_get(report, "rows");
    for (size_t c = 0; c < sizeof columns / sizeof *columns; c++) {
        json_t *column = json_array();
        for (size_t r = 0; r < json_array_size(rows); r++) {
            json_t *value = json_object_get(json_array_get(rows, r), columns[c].name);
            json_array_append_new(column, columns[c].convert(value));
        }
        json_object_set_new(group, columns[c].name, column);
    }
    json_t *skipped = json_object_get(report, "skipped");
    if (json_array_size(skipped) > 0) json_object_set(group, "skipped", skipped);
    return group;
}

bh_status bench_file_check(MPI_Comm comm, const char *name, bh_error *error) {
    staged_file file;
    TRY(staged_file_open(&file, comm, name, USUAL_BYTES, error));
    staged_file_discard(&file);
    return BH_OK;
}

static bh_status write_image(MPI_Comm comm, const char *name, file_image image, bh_error *error) {
    staged_file file;
    TRY(staged_file_open(&file, comm, name, (int64_t)image.bytes, error));
    const bh_status status = staged_file_write(&file, image.data, image.bytes, error);
    if (status == BH_OK) return staged_file_commit(&file, error);
    staged_file_discard(&file);
    return status;
}

bh_status bench_file_write(MPI_Comm comm, const char *name, const json_t *report, bh_error *error) {
    json_t *root = root_group(report);
    json_object_set_new(root, "peaks", group_with(json_incref(json_object_get(report, "peaks"))));
    json_object_set_new(root, "bench", bench_group(report));
    file_image image;
    TRY(encode_tree(comm, name, root, &image, error));
    const bh_status status = write_image(comm, name, image, error);
    free(image.data);
    return status == BH_OK ? xdmf_update(comm, name, NULL, error) : status;
}
