/* What h5_storage.c shares with the check of virtual datasets, whose sources are checked in turn.
 */
#ifndef IO_GRIDS_H5_SOURCES_H
#define IO_GRIDS_H5_SOURCES_H

#include "io/grids/arrays.h"

#include <hdf5.h>

typedef struct {
    hid_t dataset, creation, space;
    int rank;
    hsize_t shape[H5S_MAX_RANK];
    int depth; /* how many virtual datasets led here */
} stored_dataset;

bool stored_open(const char *file, const char *name, stored_dataset *set);
bool stored_check_and_close(const stored_dataset *set, array_fault *fault);

/* Notes the fault's place, and returns false. */
bool stored_fault(const stored_dataset *set, const hsize_t *index, array_fault *fault);

bool has_virtual_sources(const stored_dataset *set, array_fault *fault);

#endif
