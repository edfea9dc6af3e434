#include "io/export/export_file.h"

#include "io/failure.h"
#include "io/slabs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { SLAB_POINTS = 1 << 19, HEADER_BYTES = 1 << 12 };

bool has_extension(const char *name, const char *extension) {
    const char *dot = strrchr(name, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

const grid_format *export_format_of(const char *name) {
    static const grid_format *const formats[] = {&netcdf_format, &npy_format, &csv_format, NULL};
    const grid_format *const *format = formats;
    while (*format && !has_extension(name, (*format)->extension)) format++;
    return *format;
}

static int count_fields(const export_file *export) {
    return export->format->has_moments && !isnan(export->options->poisson_ratio) ? MAX_FIELDS : 1;
}

static bh_status load_library(const export_file *export, bh_error *error) {
    int rank;
    MPI_Comm_rank(export->comm, &rank);
    const bool loads = rank == 0 && export->format->load;
    return agree(export->comm, loads ? export->format->load(error) : BH_OK, error);
}

/* Reserves an upper bound on the file's size. */
static bh_status open_file(const export_file *export, staged_file *file, bh_error *error) {
    static const staged_file_advice advice = {.example = "u.nc",
                                              .to_shrink = "choose a smaller --export-grid"};
    TRY(load_library(export, error));
    const even_grid *grid = &export->grid;
    double bytes =
        even_grid_points(grid) * (count_fields(export) * export->format->bytes_per_value +
                                  grid->dim * export->format->bytes_per_coordinate);
    for (int axis = 0; axis < grid->dim; axis++)
        bytes += (double)grid->count[axis] * sizeof(double);
    return staged_file_open_with_advice(file, export->comm, export->name,
                                        (int64_t)fmin(bytes, 0x1p62) + HEADER_BYTES, &advice,
                                        error);
}

bh_status export_file_check(const export_file *export, bh_error *error) {
    staged_file file;
    TRY(open_file(export, &file, error));
    staged_file_discard(&file);
    return BH_OK;
}

static void place_points(const even_grid *grid, grid_slab *slab) {
    for (int axis = 0; axis < 3; axis++)
        for (int64_t i = 0; i < slab->block.count[axis]; i++)
            slab->x[axis][i] = even_grid_coordinate(grid, axis, slab->block.first[axis] + i);
}

static bh_status sample_slab(const export_file *export, bh_solver *solver, grid_slab *slab,
                             bh_error *error) {
    place_points(&export->grid, slab);
    bh_grid points = {0};
    for (int axis = 0; axis < 3; axis++) {
        points.count[axis] = slab->block.count[axis];
        points.x[axis] = slab->x[axis];
        /* A point on the box's edge may be rounded to just outside. */
        const double lower = export->options->origin[axis],
                     upper = lower + export->options->size[axis];
        for (int64_t i = 0; i < points.count[axis]; i++)
            slab->x[axis][i] = fmin(fmax(slab->x[axis][i], lower), upper);
    }
    for (int n = 0; n < count_fields(export); n++)
        TRY(bh_sample(solver, (bh_quantity)n, &points, slab->values[n], error));
    place_points(&export->grid, slab); /* the file gets them unmoved */
    return BH_OK;
}

static bh_status write_slabs(const export_file *export, bh_solver *solver, grid_writer *writer,
                             bh_error *error) {
    const int64_t *count = export->grid.count;
    const bh_block whole = {.count = {count[0], count[1], count[2]}};
    grid_slab slab = {.block = block_slab(&whole, SLAB_POINTS, 0)}; /* the first is the largest */
    for (int axis = 0; axis < 3; axis++)
        slab.x[axis] = allocate_or_abort(slab.block.count[axis] * sizeof(double));
    for (int n = 0; n < writer->fields; n++)
        slab.values[n] = allocate_or_abort(block_nodes(&slab.block) * sizeof(double));

    bh_status status = BH_OK;
    for (int64_t next = 1; status == BH_OK && block_nodes(&slab.block) > 0; next++) {
        status = sample_slab(export, solver, &slab, error);
        if (status == BH_OK && writer->file.rank == 0)
            status = export->format->put(writer, &slab, error);
        status = agree(export->comm, status, error);
        slab.block = block_slab(&whole, SLAB_POINTS, next);
    }
    for (int axis = 0; axis < 3; axis++) free(slab.x[axis]);
    for (int n = 0; n < MAX_FIELDS; n++) free(slab.values[n]);
    return status;
}

static bh_status fill(const export_file *export, bh_solver *solver, grid_writer *writer,
                      bh_error *error) {
    const bool writes = writer->file.rank == 0;
    TRY(agree(export->comm, writes ? export->format->begin(writer, error) : BH_OK, error));
    const bh_status status = write_slabs(export, solver, writer, error);
    return agree(export->comm, writes ? export->format->end(writer, status, error) : status, error);
}

bh_status export_file_write(const export_file *export, bh_solver *solver, bh_error *error) {
    grid_writer writer = {.grid = &export->grid,
                          .fields = count_fields(export),
                          .is_plate = export->options->equation == BH_EQUATION_BIHARMONIC,
                          .has_gaps = export->options->opening_count > 0};
    TRY(open_file(export, &writer.file, error));
    const bh_status status = fill(export, solver, &writer, error);
    if (status == BH_OK) return staged_file_commit(&writer.file, error);
    staged_file_discard(&writer.file);
    return status;
}
