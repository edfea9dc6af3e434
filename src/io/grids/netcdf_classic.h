/* libnetcdf reads past the end of a NetCDF 3 file as zeros, and does not tell where a variable
 * lies. So the header is walked here, by the "NetCDF Classic Format Specification". */
#ifndef IO_GRIDS_NETCDF_CLASSIC_H
#define IO_GRIDS_NETCDF_CLASSIC_H

#include "io/grids/arrays.h"

#include <stdio.h>

/* Whether the header is whole, and claims no more than the file can hold. */
bool classic_header_is_sound(FILE *stream);

/* Whether the file is long enough for the variable with this number. */
bool classic_is_stored(const char *file, int variable, const array *data, array_fault *fault);

#endif
