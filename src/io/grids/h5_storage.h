/* HDF5 reads what was never written, or lies in a file that is gone, as zeros. */
#ifndef IO_GRIDS_H5_STORAGE_H
#define IO_GRIDS_H5_STORAGE_H

#include "io/grids/arrays.h"

/* Whether every value of the dataset is stored somewhere, and can be decoded. */
bool h5_is_stored(const char *file, const char *dataset, array_fault *fault);

#endif
