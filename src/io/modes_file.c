#include "io/modes_file.h"

#include "io/failure.h"
#include "io/plate_fields.h"
#include "io/report_image.h"
#include "io/solver_fields.h"
#include "io/xdmf.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { METADATA_BYTES = 1 << 17 }; /* ample for the report, and for the fields' headers */

static json_t *lay_out(const modes_file *file, const json_t *report) {
    json_t *root = root_group(report), *summary = json_object();
    json_t *warnings = json_object_get(report, "warnings");
    if (json_array_size(warnings) > 0) json_object_set(summary, "warnings", warnings);
    json_object_set_new(root, "summary", summary);
    json_object_set_new(root, "convergence",
                        group_with(json_pick(report, "converged", "iterations", NULL)));
    json_object_set_new(root, "modes", json_pick(report, file->values, "mesh_errors", NULL));
    json_object_set_new(root, "mesh", json_object());
    plate_lay_out(root, report);
    return root;
}

/* The first brings the coordinates and the plate along. */
static bh_status add_shape(const staged_file *staged, const bh_options *options, bh_modes *modes,
                           int index, bh_error *error) {
    bh_solver *solver;
    TRY(bh_select_mode(modes, index, &solver, error));
    char path[32];
    snprintf(path, sizeof path, SHAPE_PATH, index + 1);
    const int dim = options->dim;
    h5_field fields[4 + MOST_PLATE_FIELDS] = {h5_solution(path, solver, dim)};
    int count = 1;
    for (int axis = 0; index == 0 && axis < dim && axis < 3; axis++)
        fields[count++] = h5_coordinates(staged, solver, axis);
    if (index == 0) count += plate_fields(staged, options, solver, true, fields + count);
    return h5_add_fields(staged, fields, count, error);
}

static xdmf_content content_of(const modes_file *file) {
    const bh_options *options = file->run.options;
    xdmf_content content = {.nodes = {1, 1, 1}, .with_openings = options->opening_count > 0};
    for (int axis = 0; axis < options->dim; axis++)
        content.nodes[axis] = options->cells[axis] * options->degree + 1;
    return content;
}

/* An upper bound on the file's size, less the image's. */
static int64_t bytes_to_reserve(const modes_file *file) {
    const xdmf_content content = content_of(file);
    double coordinates = 0, values = fmin(file->count, BH_MOST_MODES);
    for (int axis = 0; axis < 3; axis++) {
        coordinates += (double)content.nodes[axis];
        values *= (double)content.nodes[axis];
    }
    const double bytes =
        (coordinates + values) * sizeof(double) + plate_bytes(file->run.options, true);
    return (int64_t)fmin(bytes, 0x1p62) + METADATA_BYTES;
}

bh_status modes_file_check(const modes_file *file, bh_error *error) {
    const run_file *run = &file->run;
    staged_file staged;
    TRY(staged_file_open(&staged, run->comm, run->name, bytes_to_reserve(file) + METADATA_BYTES,
                         error));
    staged_file_discard(&staged);
    return run_file_has_xdmf(run) ? xdmf_check(run->comm, run->name, error) : BH_OK;
}

static bh_status write_file(const modes_file *file, const file_image *image, bh_modes *modes,
                            bh_error *error) {
    const run_file *run = &file->run;
    staged_file staged;
    const int64_t bytes = bytes_to_reserve(file) + (int64_t)image->bytes;
    TRY(staged_file_open(&staged, run->comm, run->name, bytes, error));
    bh_status status = staged_file_write(&staged, image->data, image->bytes, error);
    for (int n = 0; n < file->count && status == BH_OK; n++)
        status = add_shape(&staged, run->options, modes, n, error);
    if (status == BH_OK) return staged_file_commit(&staged, error);
    staged_file_discard(&staged);
    return status;
}

bh_status modes_file_write(const modes_file *file, const json_t *report, bh_modes *modes,
                           bh_error *error) {
    const run_file *run = &file->run;
    file_image image;
    TRY(encode_tree(run->comm, run->name, lay_out(file, report), &image, error));
    const bh_status status = write_file(file, &image, modes, error);
    free(image.data);
    TRY(status);
    const xdmf_content content = content_of(file);
    return xdmf_update_shapes(run->comm, run->name, run_file_has_xdmf(run) ? &content : NULL,
                              file->count, error);
}
