#include "io/run_file.h"

#include "io/failure.h"
#include "io/moments.h"
#include "io/nodes.h"
#include "io/plate_fields.h"
#include "io/report_image.h"
#include "io/shear.h"
#include "io/solver_fields.h"
#include "io/xdmf.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { METADATA_BYTES = 1 << 16 }; /* ample for a usual report, and for the fields' headers */

static json_t *column(const json_t *rows, const char *name) {
    json_t *values = json_array();
    for (size_t i = 0; i < json_array_size(rows); i++)
        json_array_append(values, json_object_get(json_array_get(rows, i), name));
    return values;
}

static void add_moments(json_t *group, const json_t *probes, const char *member,
                        const char *suffix) {
    json_t *moments = column(probes, member);
    for (int n = 0; n < MOMENTS && json_array_size(moments) > 0; n++) {
        char name[64];
        snprintf(name, sizeof name, "moment_%s%s", moment_names[n], suffix);
        json_object_set_new(group, name, column(moments, moment_names[n]));
    }
    json_decref(moments);
}

static void add_shear(json_t *group, const json_t *probes, const char *member, const char *suffix) {
    json_t *shear = column(probes, member);
    for (int n = 0; n < SHEARS; n++) {
        char name[64];
        snprintf(name, sizeof name, "shear_%s%s", shear_names[n], suffix);
        json_object_set_new(group, name, column(shear, shear_names[n]));
    }
    json_decref(shear);
}

static json_t *probes_group(const json_t *probes) {
    json_t *group = json_pack("{s:o, s:o, s:o}", "points", column(probes, "point"), "values",
                              column(probes, "value"), "mesh_errors", column(probes, "mesh_error"));
    add_moments(group, probes, "moments", "");
    add_moments(group, probes, "moments_mesh_error", "_mesh_errors");
    const json_t *first = json_array_get(probes, 0);
    if (!json_object_get(first, "shear") || json_object_get(first, "shear_note")) return group;
    add_shear(group, probes, "shear", "");
    add_shear(group, probes, "shear_mesh_error", "_mesh_errors");
    return group;
}

static json_t *reactions_group(const json_t *reactions) {
    json_t *forces = json_pick(reactions, "foundation", NULL);
    json_object_update(forces, json_object_get(reactions, "faces"));
    json_t *group = group_with(forces), *supports = json_object_get(reactions, "supports");
    if (json_array_size(supports) > 0) json_object_set(group, "supports", supports);
    return group;
}

/* The total force, the reactions and any warnings, with a group for each extreme, such as u/max. */
static json_t *summary_group(const json_t *report) {
    json_t *group = group_with(json_pick(report, "total_force", NULL)), *pair;
    json_object_set_new(group, "reactions", reactions_group(json_object_get(report, "reactions")));
    json_t *warnings = json_object_get(report, "warnings");
    if (json_array_size(warnings) > 0) json_object_set(group, "warnings", warnings);
    const char *name;
    json_object_foreach (json_object_get(report, "extremes"), name, pair)
        json_object_set_new(group, name,
                            json_pack("{s:{s:O}, s:{s:O}}", "min", "attributes",
                                      json_object_get(pair, "min"), "max", "attributes",
                                      json_object_get(pair, "max")));
    return group;
}

static json_t *timings_group(const json_t *report) {
    const json_t *seconds = json_object_get(report, "seconds");
    json_t *group = json_copy(json_object_get(report, "timings"));
    json_t *attributes =
        json_pick(report, "dofs", "levels", "mdofs_per_second", "peak_memory_bytes", NULL);
    json_object_set(attributes, "setup_seconds", json_object_get(seconds, "setup"));
    json_object_set(attributes, "solve_seconds", json_object_get(seconds, "solve"));
    json_object_set(attributes, "operations", json_object_get(group, "operations"));
    json_object_del(group, "operations");
    json_object_set_new(group, "attributes", attributes);
    return group;
}

/* Everything but the fields, in the form that h5_image_create() takes. */
static json_t *lay_out(const json_t *report, bool with_solution) {
    json_t *root = root_group(report);
    json_object_set(json_object_get(root, "attributes"), "equation",
                    json_object_get(report, "equation"));
    json_t *convergence = group_with(
        json_pick(report, "converged", "iterations", "fractional_iterations", "omega", NULL));
    json_object_set(convergence, "history", json_object_get(report, "history"));
    const json_t *probes = json_object_get(report, "probes");

    json_object_set_new(root, "convergence", convergence);
    json_object_set_new(root, "timings", timings_group(report));
    json_object_set_new(root, "probes", probes_group(probes));
    json_object_set_new(
        root, "errors",
        group_with(json_pick(report, "error_l2", "error_h1", "error_h2", "error_energy", NULL)));
    json_object_set_new(root, "summary", summary_group(report));
    json_object_set_new(root, "mesh", json_object());
    plate_lay_out(root, report);
    if (with_solution) json_object_set_new(root, "solution", json_object());
    return root;
}

static bh_status fetch_quantity(const h5_field *field, const bh_block *slab, double *values,
                                bh_error *error) {
    return bh_get_quantity(field->solver, field->quantity, slab, values, error);
}

static int moments_stored(const run_file *run) {
    return run->with_solution && !isnan(run->options->poisson_ratio) ? MOMENTS : 0;
}

static int shears_stored(const run_file *run) {
    return run->with_solution && has_shear(run->options) ? SHEARS : 0;
}

static bh_status add_fields(const run_file *run, const staged_file *file, bh_solver *solver,
                            bh_error *error) {
    h5_field fields[4 + MOMENTS + SHEARS + MOST_PLATE_FIELDS];
    int count = 0;
    for (int axis = 0; axis < run->options->dim; axis++)
        fields[count++] = h5_coordinates(file, solver, axis);
    if (run->with_solution) fields[count++] = h5_solution("/solution/u", solver, run->options->dim);
    for (int n = 0; n < moments_stored(run) + shears_stored(run); n++, count++) {
        fields[count] = fields[count - 1];
        fields[count].path = n < MOMENTS ? moment_paths[n] : shear_paths[n - MOMENTS];
        fields[count].fetch = fetch_quantity;
        fields[count].quantity = BH_MOMENT_XX + n;
    }
    count += plate_fields(file, run->options, solver, run->with_solution, fields + count);
    return h5_add_fields(file, fields, count, error);
}

/* An upper bound on the file's size, less the image's. */
static int64_t bytes_to_reserve(const run_file *run) {
    double coordinates = 0, dofs = 1;
    for (int axis = 0; axis < run->options->dim; axis++) {
        const double nodes = nodes_along(run->options, (double)run->options->cells[axis]);
        coordinates += nodes;
        dofs *= nodes;
    }
    const double bytes =
        (coordinates + (run->with_solution + moments_stored(run) + shears_stored(run)) * dofs) *
            sizeof(double) +
        plate_bytes(run->options, run->with_solution);
    return (int64_t)fmin(bytes, 0x1p62) + METADATA_BYTES;
}

bool run_file_has_xdmf(const run_file *run) {
    return run->name && run->with_solution && !xdmf_obstacle(run->name);
}

void run_file_warn(const run_file *run, json_t *sentences) {
    if (!run->name || !run->with_solution || run_file_has_xdmf(run)) return;
    json_array_append_new(sentences,
                          json_sprintf("No XDMF file is written, since XDMF cannot name a file "
                                       "with %s. For ParaView, choose another name for --output.",
                                       xdmf_obstacle(run->name)));
}

bh_status run_file_check(const run_file *run, bh_error *error) {
    staged_file file;
    const int64_t bytes = bytes_to_reserve(run) + METADATA_BYTES;
    TRY(staged_file_open(&file, run->comm, run->name, bytes, error));
    staged_file_discard(&file);
    return run_file_has_xdmf(run) ? xdmf_check(run->comm, run->name, error) : BH_OK;
}

static bh_status write_file(const run_file *run, const void *image, size_t image_bytes,
                            bh_solver *solver, bh_error *error) {
    staged_file file;
    const int64_t bytes = bytes_to_reserve(run) + (int64_t)image_bytes;
    TRY(staged_file_open(&file, run->comm, run->name, bytes, error));
    bh_status status = staged_file_write(&file, image, image_bytes, error);
    if (status == BH_OK) status = add_fields(run, &file, solver, error);
    if (status == BH_OK) return staged_file_commit(&file, error);
    staged_file_discard(&file);
    return status;
}

bh_status run_file_write(const run_file *run, const json_t *report, bh_solver *solver,
                         bh_error *error) {
    file_image image;
    TRY(encode_tree(run->comm, run->name, lay_out(report, run->with_solution), &image, error));
    const bh_status status = write_file(run, image.data, image.bytes, solver, error);
    free(image.data);
    TRY(status);
    const int64_t *nodes = bh_get_info(solver)->nodes;
    const xdmf_content content = {{nodes[0], nodes[1], nodes[2]},
                                  moments_stored(run) > 0,
                                  shears_stored(run) > 0,
                                  run->options->opening_count > 0};
    return xdmf_update(run->comm, run->name, run_file_has_xdmf(run) ? &content : NULL, error);
}
