/* NetCDF with CF's coordinate variables, and the attributes by which GMT tells pixels from nodes.
 * The classic formats need no HDF5 underneath, and every reader knows them. */
#include "io/export/format.h"
#include "io/failure.h"
#include "io/grids/netcdf_library.h"
#include "io/slabs.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef BIHARM_NETCDF_LIBRARY

#define NC_TRY(call)                                                                               \
    do {                                                                                           \
        const int tried = (call);                                                                  \
        if (tried != NC_NOERR) return tried;                                                       \
    } while (0)

typedef struct {
    int id, coordinate[3], field[MAX_FIELDS];
    double range[MAX_FIELDS][2]; /* of the values so far */
} netcdf_file;

static int put_text(int id, int variable, const char *name, const char *text) {
    return nc.put_att_text(id, variable, name, strlen(text), text);
}

static int put_range(int id, int variable, const double range[2]) {
    return nc.put_att_double(id, variable, "actual_range", NC_DOUBLE, 2, range);
}

static int define_axis(netcdf_file *file, const even_grid *grid, int axis, int *dimension) {
    const char name[] = {"xyz"[axis], 0}, capital[] = {"XYZ"[axis], 0};
    int *variable = &file->coordinate[axis];
    NC_TRY(nc.def_dim(file->id, name, (size_t)grid->count[axis], dimension));
    NC_TRY(nc.def_var(file->id, name, NC_DOUBLE, 1, dimension, variable));
    NC_TRY(put_text(file->id, *variable, "long_name", name));
    NC_TRY(put_text(file->id, *variable, "axis", capital));
    return put_range(file->id, *variable, (double[]){grid->lower[axis], grid->upper[axis]});
}

static int define(netcdf_file *file, const grid_writer *writer) {
    const even_grid *grid = writer->grid;
    static const char *const meanings[MAX_FIELDS] = {"deflection", "bending moment Mxx",
                                                     "bending moment Myy", "twisting moment Mxy"};
    int dimensions[3], former_fill;
    NC_TRY(nc.set_fill(file->id, NC_NOFILL, &former_fill));
    for (int axis = 0; axis < grid->dim; axis++)
        NC_TRY(define_axis(file, grid, axis, &dimensions[grid->dim - 1 - axis]));
    for (int n = 0; n < writer->fields; n++) {
        file->range[n][0] = INFINITY;
        file->range[n][1] = -INFINITY;
        NC_TRY(nc.def_var(file->id, field_names[n], NC_DOUBLE, grid->dim, dimensions,
                          &file->field[n]));
        NC_TRY(put_text(file->id, file->field[n], "long_name",
                        writer->is_plate ? meanings[n] : "solution"));
        if (writer->has_gaps)
            NC_TRY(nc.put_att_double(file->id, file->field[n], "_FillValue", NC_DOUBLE, 1,
                                     &(double){NAN}));
        NC_TRY(put_range(file->id, file->field[n], file->range[n])); /* keeps room for it */
    }
    char source[64];
    snprintf(source, sizeof source, "biharm %s", bh_version());
    const int node_offset = grid->registration == BH_PIXELS;
    NC_TRY(put_text(file->id, NC_GLOBAL, "Conventions", "CF-1.7"));
    NC_TRY(put_text(file->id, NC_GLOBAL, "source", source));
    NC_TRY(nc.put_att_int(file->id, NC_GLOBAL, "node_offset", NC_INT, 1, &node_offset));
    return nc.enddef(file->id);
}

/* The library's positive codes are those of errno. */
static bh_status explain(const grid_writer *writer, int code, bh_error *error) {
    if (code == NC_NOERR) return BH_OK;
    if (code > 0) return staged_file_fail(&writer->file, code, error);
    return fail(error, BH_FAILED, "cannot write '%.600s': %s; try .npy or .csv", writer->file.name,
                nc.strerror(code));
}

static bh_status end(grid_writer *writer, bh_status status, bh_error *error) {
    netcdf_file *file = writer->state;
    for (int n = 0; n < writer->fields && status == BH_OK; n++)
        status = explain(writer, put_range(file->id, file->field[n], file->range[n]), error);
    if (status == BH_OK) status = explain(writer, nc.sync(file->id), error);
    const int closed = nc.close(file->id);
    free(file);
    return status == BH_OK ? explain(writer, closed, error) : status;
}

static bh_status begin(grid_writer *writer, bh_error *error) {
    /* The older of the two formats holds variables of under 4 GiB. */
    const bool is_huge = even_grid_points(writer->grid) * sizeof(double) > 0x1p32 - 4;
    int id;
    TRY(explain(writer,
                nc.create(writer->file.temporary, is_huge ? NC_64BIT_DATA : NC_64BIT_OFFSET, &id),
                error));
    netcdf_file *file = writer->state = allocate_or_abort(sizeof *file);
    *file = (netcdf_file){.id = id};
    const bh_status status = explain(writer, define(file, writer), error);
    return status == BH_OK ? BH_OK : end(writer, status, error);
}

static void widen(double range[2], const double *values, int64_t count) {
    for (int64_t i = 0; i < count; i++) {
        if (values[i] < range[0]) range[0] = values[i];
        if (values[i] > range[1]) range[1] = values[i];
    }
}

static int put_slab(netcdf_file *file, int dim, int fields, const grid_slab *slab) {
    const int64_t *first = slab->block.first;
    size_t start[3], count[3];
    for (int axis = 0; axis < dim; axis++) {
        const int place = dim - 1 - axis;
        start[place] = (size_t)first[axis];
        count[place] = (size_t)slab->block.count[axis];
        const bool is_new = first[(axis + 1) % 3] == 0 && first[(axis + 2) % 3] == 0;
        if (is_new)
            NC_TRY(nc.put_vara_double(file->id, file->coordinate[axis], &start[place],
                                      &count[place], slab->x[axis]));
    }
    for (int n = 0; n < fields; n++) {
        widen(file->range[n], slab->values[n], block_nodes(&slab->block));
        NC_TRY(nc.put_vara_double(file->id, file->field[n], start, count, slab->values[n]));
    }
    return NC_NOERR;
}

static bh_status put(grid_writer *writer, const grid_slab *slab, bh_error *error) {
    return explain(writer, put_slab(writer->state, writer->grid->dim, writer->fields, slab), error);
}

#endif

const grid_format netcdf_format = {
    .extension = ".nc",
    .has_coordinates = true,
    .has_moments = true,
    .bytes_per_value = sizeof(double),
    .load = netcdf_load,
#ifdef BIHARM_NETCDF_LIBRARY
    .begin = begin,
    .put = put,
    .end = end,
#endif
};
