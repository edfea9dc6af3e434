/* The HDF5 file of a search for modes. docs/modes.md describes its layout, which is a contract. */
#ifndef IO_MODES_FILE_H
#define IO_MODES_FILE_H

#include "io/run_file.h"

typedef struct {
    run_file run;
    int count;
    const char *values; /* their name, in the report and in the file */
} modes_file;

/* Collective, and like those of run_file.h. */
bh_status modes_file_check(const modes_file *file, bh_error *error);
bh_status modes_file_write(const modes_file *file, const json_t *report, bh_modes *modes,
                           bh_error *error);

#endif
