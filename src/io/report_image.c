#include "io/report_image.h"

#include "io/failure.h"
#include "io/h5_image.h"

enum { FORMAT_VERSION = 1 };

json_t *group_with(json_t *attributes) {
    return json_pack("{s:o}", "attributes", attributes);
}

static json_t *config_group(const json_t *report) {
    json_t *options = json_copy(json_object_get(report, "config")), *value;
    const char *name;
    json_object_foreach (options, name, value)
        if (json_is_null(value)) json_object_set_new(options, name, json_string(""));
    return group_with(options);
}

json_t *root_group(const json_t *report) {
    json_t *attributes =
        json_pick(report, "version", "command_line", "date", "ranks", "threads", "hosts", "cores",
                  "backend", "devices", "simd", "transport", "graphs", "timers", NULL);
    json_object_set_new(attributes, "format_version", json_integer(FORMAT_VERSION));
    json_t *root = group_with(attributes);
    json_object_set_new(root, "config", config_group(report));
    return root;
}

bh_status encode_tree(MPI_Comm comm, const char *name, json_t *tree, file_image *image,
                      bh_error *error) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    *image = (file_image){0};
    if (rank == 0) image->data = h5_image_create(tree, &image->bytes);
    json_decref(tree);
    bh_status status = BH_OK;
    if (rank == 0 && !image->data)
        status = fail(error, BH_FAILED,
                      "cannot write '%s': HDF5 could not encode the report; check that memory is "
                      "free",
                      name);
    return agree(comm, status, error);
}
