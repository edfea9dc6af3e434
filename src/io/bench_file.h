/* The HDF5 file of a benchmark. docs/file-format.md describes its layout, which is a contract. */
#ifndef IO_BENCH_FILE_H
#define IO_BENCH_FILE_H

#include "biharm.h"
#include "io/json.h"

/* Collective. Finds out beforehand whether the file can be written, and leaves no trace. */
bh_status bench_file_check(MPI_Comm comm, const char *name, bh_error *error);

/* Collective. Stores rank 0's report, which has a row, or leaves the folder as it was. */
bh_status bench_file_write(MPI_Comm comm, const char *name, const json_t *report, bh_error *error);

#endif
