#include "io/grids/axis_names.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

const char *const axis_names[4][10] = {
    {"x", "X", "lon", "longitude", "easting", "xc", "x_edges", "xedges"},
    {"y", "Y", "lat", "latitude", "northing", "yc", "y_edges", "yedges"},
    {"z", "Z", "depth", "height", "zc", "z_edges", "zedges"},
    {"time", "t"}};

static int axis_of_word(const char *word, size_t length) {
    if (length == 2 && tolower((unsigned char)word[0]) == 'n') word++, length--;
    for (int axis = 0; axis <= AXIS_TIME; axis++)
        for (const char *const *name = axis_names[axis]; *name; name++)
            if (strlen(*name) == length && strncasecmp(word, *name, length) == 0) return axis;
    return AXIS_UNKNOWN;
}

int axis_of_name(const char *name) {
    /* What follows a bracket is a unit, or arguments as in "f(x,y)". */
    while (*name && !strchr("([", *name)) {
        size_t length = 0;
        while (isalpha((unsigned char)name[length])) length++;
        const int axis = axis_of_word(name, length);
        if (axis != AXIS_UNKNOWN) return axis;
        name += length ? length : 1;
    }
    return AXIS_UNKNOWN;
}
