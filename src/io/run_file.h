/* The HDF5 file of a run. docs/file-format.md describes its layout, which is a contract. */
#ifndef IO_RUN_FILE_H
#define IO_RUN_FILE_H

#include "biharm.h"
#include "io/json.h"

#include <stdbool.h>

typedef struct {
    MPI_Comm comm;
    const char *name;
    const bh_options *options;
    bool with_solution;
} run_file;

/* Local. Whether the run gets an XDMF file. If only its name prevents that, the second says so. */
bool run_file_has_xdmf(const run_file *run);
void run_file_warn(const run_file *run, json_t *sentences);

/* Collective. Finds out before the solve whether the file can be written, and leaves no trace. */
bh_status run_file_check(const run_file *run, bh_error *error);

/* Collective. Stores rank 0's report, the mesh and the solution, or leaves the folder as it was. */
bh_status run_file_write(const run_file *run, const json_t *report, bh_solver *solver,
                         bh_error *error);

#endif
