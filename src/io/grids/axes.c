/* Which dimension of an array is x, and where its coordinates are. */
#include "io/failure.h"
#include "io/grids/axis_names.h"
#include "io/grids/coordinates.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    int axis;
    bool dropped;
    coordinate_source source; /* with rank 0 if there is none */
} dimension;

/* Looks in the data's group, and then in those around it. Returns how many levels up, or -1. */
static int find_near(field *it, const char *name, array *found) {
    char path[NAME_SIZE];
    memcpy(path, it->data.name, NAME_SIZE);
    for (int level = 0;; level++) {
        if (array_beside(&it->file, path, name, found) &&
            strcmp(found->name + (found->name[0] == '/'),
                   it->data.name + (it->data.name[0] == '/')) != 0)
            return level;
        char *slash = strrchr(path, '/');
        if (!slash) return -1;
        *slash = '\0';
    }
}

static int axis_by_attributes(array_file *file, const char *name) {
    static const char *const attributes[] = {"axis", "standard_name", "NAME"};
    char text[NAME_SIZE];
    int axis = AXIS_UNKNOWN;
    for (int i = 0; i < 3 && axis == AXIS_UNKNOWN; i++)
        if (array_text(file, name, attributes[i], text)) axis = axis_of_name(text);
    return axis;
}

static void identify(field *it, int d, dimension *found) {
    const char *name = it->data.dimension[d];
    *found = (dimension){.axis = AXIS_UNKNOWN};
    array scale;
    if (name[0] && find_near(it, name, &scale) >= 0 && scale.rank == 1 &&
        (uint64_t)(scale.shape[0] - it->data.shape[d]) <= 1) {
        found->source.data = scale;
        found->axis = axis_by_attributes(&it->file, scale.name);
    }
    if (found->axis == AXIS_UNKNOWN) found->axis = axis_of_name(base_name(name));
}

/* Dimensions of length one go, from the first on, until `dim` are left: first those that are
 * something else, such as time, then those without a name, and directions last. */
static bh_status drop_extra(const field *it, dimension *all, bh_error *error) {
    const array *data = &it->data;
    int left = data->rank;
    for (int round = 0; round < 3; round++)
        for (int d = 0; d < data->rank && left > it->dim; d++) {
            const int turn = all[d].axis >= it->dim ? 0 : 1 + (all[d].axis >= 0);
            if (turn == round && data->shape[d] == 1) all[d].dropped = true, left--;
        }
    bool fits = left == it->dim;
    for (int d = 0; d < data->rank; d++) {
        if (all[d].axis == AXIS_TIME && data->shape[d] > 1)
            return fail(error, BH_BAD_INPUT, "%s has %lld steps of %.100s; save one of them",
                        it->label, (long long)data->shape[d], base_name(data->dimension[d]));
        fits &= data->shape[d] > 0;
    }
    if (fits) return BH_OK;
    fail(error, BH_BAD_INPUT, "%s has the shape ", it->label);
    append_shape(error, data->rank, data->shape);
    append_message(error, ", but the problem is in %dD; give a grid of the shape %s", it->dim,
                   it->dim == 2 ? "(ny, nx)" : "(nz, ny, nx)");
    return BH_BAD_INPUT;
}

static int dimension_of(const field *it, const dimension *all, int axis) {
    for (int d = 0; d < it->data.rank; d++)
        if (!all[d].dropped && all[d].axis == axis) return d;
    return -1;
}

/* Gives a loose array of coordinates to the dimension that it fits: by its own dimension's name,
 * else by its length, with x last where that does not decide. */
static bool attach(field *it, dimension *all, int axis, coordinate_source *source) {
    const array *data = &it->data, *loose = &source->data;
    const int known = dimension_of(it, all, axis);
    const int along = coordinates_orient(&it->file, data, source);
    if (source->along < 0) return false;
    const char *name = loose->dimension[source->along];
    for (int edges = 0; edges <= 1; edges++)
        for (int d = data->rank - 1; d >= 0; d--) {
            const bool free = known >= 0 ? d == known : all[d].axis == AXIS_UNKNOWN;
            if (!free || all[d].dropped || all[d].source.data.rank > 0 ||
                (along >= 0 && along != d))
                continue;
            if (!edges && name[0] && data->dimension[d][0] && strcmp(name, data->dimension[d]) != 0)
                continue;
            if (loose->shape[source->along] != data->shape[d] + edges) continue;
            all[d].axis = axis;
            all[d].source = *source;
            return true;
        }
    return false;
}

/* Datasets named x and y are coordinates too, as are those in /mesh of our own files. */
static bh_status find_loose(field *it, dimension *all, int axis, bh_error *error) {
    const int known = dimension_of(it, all, axis);
    if (known >= 0 && all[known].source.data.rank > 0) return BH_OK;
    coordinate_source source;
    bh_status status = BH_OK;
    for (const char *const *name = axis_names[axis]; *name; name++) {
        const int level = find_near(it, *name, &source.data);
        if (level < 0 || source.data.rank == 0) continue;
        if (attach(it, all, axis, &source)) return BH_OK;
        if (level == 0 && status == BH_OK)
            status =
                fail(error, BH_BAD_INPUT,
                     "the coordinates %.200s do not fit %s; give one per %s, or remove them",
                     source.data.name, it->label, (const char *[]){"column", "row", "layer"}[axis]);
    }
    char path[16];
    snprintf(path, sizeof path, "/mesh/%c", "xyz"[axis]);
    if (array_beside(&it->file, "", path, &source.data) && attach(it, all, axis, &source))
        return BH_OK;
    return status;
}

/* A plane such as (z, x) or (z, y) has no claim to its names, and two dimensions cannot share one.
 */
static void forget_useless_names(const field *it, dimension *all) {
    for (int d = 0; d < it->data.rank; d++)
        if (all[d].axis >= it->dim || dimension_of(it, all, all[d].axis) != d)
            all[d].axis = AXIS_UNKNOWN;
}

bh_status field_find_axes(field *it, bh_error *error) {
    dimension all[MOST_DIMENSIONS];
    for (int d = 0; d < it->data.rank; d++) identify(it, d, &all[d]);
    TRY(drop_extra(it, all, error));
    forget_useless_names(it, all);
    for (int a = 0; a < it->dim; a++) TRY(find_loose(it, all, a, error));
    for (int a = 0; a < it->dim; a++) {
        int d = dimension_of(it, all, a);
        for (int last = it->data.rank - 1; d < 0 && last >= 0; last--)
            if (!all[last].dropped && all[last].axis == AXIS_UNKNOWN) all[d = last].axis = a;
        it->axis[a] = (field_axis){.dimension = d, .count = it->data.shape[d]};
        if (all[d].source.data.rank > 0)
            TRY(coordinates_read(&it->file, &all[d].source, &it->axis[a], error));
    }
    return BH_OK;
}
