#include "cli/report/export.h"

#include "io/export/export_file.h"
#include "io/failure.h"

/* Other names, .nc among them, may well be meant for an HDF5 file. */
static bh_status check_output_name(const char *output, bh_error *error) {
    static const char *const foreign[] = {".csv", ".tsv",  ".txt", ".xyz", ".asc", ".xls", ".xlsx",
                                          ".npy", ".npz",  ".vtk", ".vti", ".vtr", ".vts", ".vtu",
                                          ".tif", ".tiff", ".grd", ".png", ".jpg", ".jpeg"};
    for (size_t i = 0; i < sizeof foreign / sizeof *foreign; i++)
        if (has_extension(output, foreign[i]))
            return fail(error, BH_BAD_INPUT,
                        "--output writes HDF5, not %s; name it FILE.h5, or for the solution on a "
                        "grid use solve's --export with .nc, .npy or .csv",
                        foreign[i]);
    return BH_OK;
}

bh_status export_check_options(const export_request *request, const char *output,
                               const bh_options *options, bh_error *error) {
    if (output) TRY(check_output_name(output, error));
    const int entries = request->counts.count;
    if (entries > 0 && !request->file)
        return fail(error, BH_BAD_INPUT,
                    "--export-grid applies to the exported file; add --export FILE.nc");
    if (entries > 0 && entries != options->dim)
        return fail(
            error, BH_BAD_INPUT,
            "--export-grid has %d entries, but the mesh is %dD; give it %d, or change --dim",
            entries, options->dim, options->dim);
    if (request->file && !export_format_of(request->file))
        return fail(error, BH_BAD_INPUT,
                    "--export cannot tell the format of '%.600s'; end the name with .nc, .npy or "
                    ".csv, or use --output for HDF5",
                    request->file);
    return BH_OK;
}

static bh_status take_input_grid(const bh_grid_file *input, const char *name, export_file *export,
                                 bh_error *error) {
    export->grid = even_grid_within_box(export->options, bh_grid_file_raster(input));
    if (export->format->has_coordinates) export->grid.input = input;
    if (even_grid_points(&export->grid) == 0)
        return fail(error, BH_BAD_INPUT,
                    "no point of %s is in the box, so there is nothing to export; give "
                    "--export-grid",
                    name);
    if (!export->format->has_coordinates && !even_grid_covers_box(&export->grid, export->options))
        return fail(error, BH_BAD_INPUT,
                    "a %s file has no coordinates and so covers the box, which %s does "
                    "not do evenly; give --export-grid, or export .nc or .csv",
                    export->format->extension, name);
    return BH_OK;
}

/* Without any wish, the grid is as fine as the mesh's nodes are on average. */
static bh_status cover_box(const tuple *wish, bh_registration registration, export_file *export,
                           bh_error *error) {
    const bh_options *options = export->options;
    const bool nodes = registration == BH_NODES;
    int64_t count[3];
    for (int axis = 0; axis < options->dim; axis++) {
        count[axis] = wish->count > 0 ? (int64_t)wish->entry[axis]
                                      : options->cells[axis] * options->degree + nodes;
        if (nodes && count[axis] < 2)
            return fail(error, BH_BAD_INPUT,
                        "--export-grid has one node in %c, but nodes lie on both edges; give at "
                        "least 2, or use --registration pixel",
                        "xyz"[axis]);
    }
    export->grid = even_grid_on_box(options, count, registration);
    return BH_OK;
}

static bh_status describe_file(const export_request *request, const user_data *data, MPI_Comm comm,
                               const bh_options *options, export_file *export, bh_error *error) {
    *export = (export_file){.comm = comm,
                            .name = request->file,
                            .format = export_format_of(request->file),
                            .options = options};
    const bh_grid_file *input = request->map;
    if (data->load_grid) TRY(user_data_grid(data, comm, options, &input, error));
    if (!input)
        return cover_box(&request->counts,
                         data->registration == REGISTRATION_NODE ? BH_NODES : BH_PIXELS, export,
                         error);
    if (request->counts.count == 0)
        return take_input_grid(input, data->load_grid ? "--load-grid" : "the plate's grid", export,
                               error);
    return cover_box(&request->counts, bh_grid_file_raster(input)->registration, export, error);
}

bh_status export_check_file(const export_request *request, const user_data *data, MPI_Comm comm,
                            const bh_options *options, bh_error *error) {
    if (!request->file) return BH_OK;
    export_file export;
    TRY(describe_file(request, data, comm, options, &export, error));
    return export_file_check(&export, error);
}

static json_t *grid_to_json(const even_grid *grid) {
    return json_pack("{s:o, s:o, s:o, s:s}", "count", json_integers(grid->count, grid->dim),
                     "lower", json_numbers(grid->lower, grid->dim), "upper",
                     json_numbers(grid->upper, grid->dim), "registration",
                     grid->registration == BH_NODES ? "node" : "pixel");
}

bh_status export_write(const export_request *request, const user_data *data, MPI_Comm comm,
                       const bh_options *options, bh_solver *solver, json_t *report,
                       bh_error *error) {
    if (!request->file) return BH_OK;
    export_file export;
    TRY(describe_file(request, data, comm, options, &export, error));
    TRY(export_file_write(&export, solver, error));
    json_object_set_new(report, "export", json_text(request->file));
    json_object_set_new(report, "export_grid", grid_to_json(&export.grid));
    return BH_OK;
}
