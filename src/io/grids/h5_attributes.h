/* Attributes of an HDF5 object. One that is missing, or of another type, gives zero or false. */
#ifndef IO_GRIDS_H5_ATTRIBUTES_H
#define IO_GRIDS_H5_ATTRIBUTES_H

#include "io/grids/arrays.h"

#include <hdf5.h>

int h5_attribute_numbers(hid_t object, const char *name, double values[MOST_NUMBERS]);

/* One entry of an attribute that holds text. */
bool h5_attribute_text(hid_t object, const char *name, int entry, char text[NAME_SIZE]);

/* Names the dimensions after their scales, or else their labels. */
void h5_name_dimensions(hid_t dataset, array *data);

#endif
