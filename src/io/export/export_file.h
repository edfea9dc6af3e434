/* The solution on an even grid, as a file that appears whole or not at all. */
#ifndef IO_EXPORT_EXPORT_FILE_H
#define IO_EXPORT_EXPORT_FILE_H

#include "io/export/format.h"

typedef struct {
    MPI_Comm comm;
    const char *name;
    const grid_format *format;
    even_grid grid;
    const bh_options *options;
} export_file;

/* Local. In any letter case. */
bool has_extension(const char *name, const char *extension);

/* Local. The format that a name asks for, or NULL. */
const grid_format *export_format_of(const char *name);

/* Collective. Finds out whether the file could be written, and leaves nothing behind. */
bh_status export_file_check(const export_file *export, bh_error *error);

/* Collective. No rank holds more than a slab of the grid. */
bh_status export_file_write(const export_file *export, bh_solver *solver, bh_error *error);

#endif
