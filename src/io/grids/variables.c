#include "io/grids/variables.h"

#include "io/failure.h"
#include "io/grids/axis_names.h"

#include <string.h>

enum { MOST_LISTED = 12 };

typedef struct {
    array_file *file;
    int dim;
    bool strict; /* whether a grid must have just `dim` dimensions longer than one */
    int count;
    array last;
    bh_error names;
} candidates;

static bool is_coordinate(array_file *file, const array *data, int dim) {
    const char *base = base_name(data->name);
    for (int axis = 0; axis < dim; axis++) /* in 2D, z is what GMT calls the values */
        for (const char *const *name = axis_names[axis]; *name && axis < 2; name++)
            if (strcmp(base, *name) == 0) return true;
    if (data->rank != 2 || data->shape[1] != 2) return false;
    array scale;
    char bounds[NAME_SIZE];
    return strstr(base, "_bnds") || strstr(base, "_bounds") ||
           (array_beside(file, data->name, data->dimension[0], &scale) &&
            array_text(file, scale.name, "bounds", bounds) && strcmp(base_name(bounds), base) == 0);
}

static void consider(const char *name, void *context) {
    candidates *found = context;
    array data;
    if (!found->file->format->describe(found->file, name, &data) || data.kind == NUMBER_NONE ||
        data.rank < 2 || is_coordinate(found->file, &data, found->dim))
        return;
    int long_ones = 0;
    for (int d = 0; d < data.rank; d++) long_ones += data.shape[d] > 1;
    if (found->strict && long_ones != found->dim) return;
    if (found->count < MOST_LISTED)
        append_message(&found->names, "%s%.50s", found->count ? ", " : "", name);
    if (found->count++ == MOST_LISTED) append_message(&found->names, " and more");
    found->last = data;
}

bh_status choose_variable(array_file *file, const char *name, int dim, array *chosen,
                          bh_error *error) {
    if (file->is_chosen) name = NULL;
    if (file->format->describe(file, name ? name : "", chosen) && (name || !file->format->list))
        return BH_OK;
    if (!file->format->list)
        return fail(error, BH_BAD_INPUT,
                    "'%.600s' holds one grid without a name; leave out :%.100s", file->name, name);
    candidates found = {.file = file, .dim = dim, .strict = true};
    file->format->list(file, consider, &found);
    found.strict = false;
    if (found.count == 0) file->format->list(file, consider, &found);
    if (found.count == 0)
        return fail(error, BH_BAD_INPUT,
                    "'%.600s' holds no grid; store real numbers in an array of %d dimensions",
                    file->name, dim);
    if (name)
        return fail(error, BH_BAD_INPUT, "'%.200s' has no variable %.100s; it has %.700s",
                    file->name, name, found.names.message);
    if (found.count > 1)
        return fail(error, BH_BAD_INPUT,
                    "'%.200s' holds several grids: %.700s; choose one with FILE:VARIABLE",
                    file->name, found.names.message);
    *chosen = found.last;
    return BH_OK;
}
