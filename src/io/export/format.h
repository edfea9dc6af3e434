/* What a format of exported grids has to do. Only rank 0 writes, slab after slab. */
#ifndef IO_EXPORT_FORMAT_H
#define IO_EXPORT_FORMAT_H

#include "io/export/even_grid.h"
#include "io/staged_file.h"

/* A file's fields are the first few of bh_quantity. */
enum { MAX_FIELDS = BH_MOMENT_XY + 1 };
static const char *const field_names[MAX_FIELDS] = {"u", "moment_xx", "moment_yy", "moment_xy"};

typedef struct {
    staged_file file;
    const even_grid *grid;
    int fields;
    bool is_plate; /* so that u is a deflection */
    bool has_gaps; /* values are NaN in the plate's openings */
    void *state;   /* the format's own */
} grid_writer;

/* Slabs come in the order of memory, with x fastest. */
typedef struct {
    bh_block block;
    double *x[3], *values[MAX_FIELDS];
} grid_slab;

typedef struct {
    const char *extension;
    bool has_coordinates, has_moments;
    int bytes_per_value, bytes_per_coordinate; /* at most, for each point */
    bh_status (*load)(bh_error *error);        /* the library that the rest need, if any */
    /* After a `begin` that succeeds, `end` is always called. It gets the status so far, and returns
     * the final one. */
    bh_status (*begin)(grid_writer *writer, bh_error *error);
    bh_status (*put)(grid_writer *writer, const grid_slab *slab, bh_error *error);
    bh_status (*end)(grid_writer *writer, bh_status status, bh_error *error);
} grid_format;

extern const grid_format netcdf_format, npy_format, csv_format;

#endif
