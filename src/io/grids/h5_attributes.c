#include "io/grids/h5_attributes.h"

#include <stdio.h>
#include <stdlib.h>

/* Returns the count of entries, or zero with nothing to close. */
static int open_attribute(hid_t object, const char *name, hid_t *attribute) {
    if (H5Aexists(object, name) <= 0) return 0;
    *attribute = H5Aopen(object, name, H5P_DEFAULT);
    const hid_t space = H5Aget_space(*attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    H5Sclose(space);
    if (count > 0 && count <= MOST_NUMBERS) return (int)count;
    H5Aclose(*attribute);
    return 0;
}

int h5_attribute_numbers(hid_t object, const char *name, double values[MOST_NUMBERS]) {
    hid_t attribute;
    const int count = open_attribute(object, name, &attribute);
    if (count == 0) return 0;
    const herr_t result = H5Aread(attribute, H5T_NATIVE_DOUBLE, values);
    H5Aclose(attribute);
    return result < 0 ? 0 : count;
}

static bool read_text(hid_t attribute, hid_t type, int count, int entry, char text[NAME_SIZE]) {
    if (H5Tis_variable_str(type) > 0) {
        char *entries[MOST_NUMBERS] = {0};
        if (H5Aread(attribute, type, entries) < 0) return false;
        snprintf(text, NAME_SIZE, "%s", entries[entry] ? entries[entry] : "");
        for (int i = 0; i < count; i++) H5free_memory(entries[i]);
        return true;
    }
    const size_t size = H5Tget_size(type);
    char *entries = calloc(count, size);
    const bool done = entries && H5Aread(attribute, type, entries) >= 0;
    if (done) snprintf(text, NAME_SIZE, "%.*s", (int)size, entries + entry * size);
    free(entries);
    return done;
}

bool h5_attribute_text(hid_t object, const char *name, int entry, char text[NAME_SIZE]) {
    hid_t attribute;
    const int count = open_attribute(object, name, &attribute);
    if (count == 0) return false;
    const hid_t type = H5Aget_type(attribute);
    const bool found = entry < count && H5Tget_class(type) == H5T_STRING &&
                       read_text(attribute, type, count, entry, text);
    H5Tclose(type);
    H5Aclose(attribute);
    return found;
}

/* DIMENSION_LIST holds, for each dimension, references to its scales. */
void h5_name_dimensions(hid_t dataset, array *data) {
    for (int d = 0; d < data->rank; d++)
        h5_attribute_text(dataset, "DIMENSION_LABELS", d, data->dimension[d]);
    hid_t attribute;
    const int count = open_attribute(dataset, "DIMENSION_LIST", &attribute);
    if (count == 0) return;
    const hid_t type = H5Tvlen_create(H5T_STD_REF_OBJ);
    hvl_t scales[MOST_NUMBERS] = {{0}};
    if (count == data->rank && H5Aread(attribute, type, scales) >= 0)
        for (int d = 0; d < count; d++) {
            if (scales[d].len == 0) continue;
            const hid_t scale = H5Rdereference2(dataset, H5P_DEFAULT, H5R_OBJECT, scales[d].p);
            H5Iget_name(scale, data->dimension[d], NAME_SIZE);
            H5Oclose(scale);
            H5free_memory(scales[d].p);
        }
    H5Tclose(type);
    H5Aclose(attribute);
}
