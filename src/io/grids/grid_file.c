#include "biharm_grids.h"

#include "io/failure.h"
#include "io/grids/held_array.h"
#include "io/grids/placement.h"
#include "io/grids/variables.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

struct bh_grid_file {
    field values;
    bh_raster raster;
    double origin[3], size[3]; /* of the box */
};

/* A file's name may have colons too, so the longest part that exists is the file. Returns the
 * variable, or NULL. */
static const char *split_name(const char *name, char file[PATH_MAX]) {
    snprintf(file, PATH_MAX, "%s", name);
    for (char *colon; access(file, F_OK) != 0 && (colon = strrchr(file, ':'));) *colon = '\0';
    if (access(file, F_OK) != 0) snprintf(file, PATH_MAX, "%s", name);
    const char *rest = name + strlen(file);
    return rest[0] && rest[1] ? rest + 1 : NULL;
}

static double coordinate(const void *context, int axis, int64_t index) {
    const bh_raster *raster = context;
    return raster->first[axis] + (double)index * raster->step[axis];
}

static bh_status read_window(const bh_block *window, double *values, void *context,
                             bh_error *error) {
    bh_grid_file *grid = context;
    bh_error unused;
    return field_read(&grid->values, window, &(field_places){coordinate, &grid->raster}, values,
                      error ? error : &unused);
}

static double overlap(const bh_grid_file *grid, int axis) {
    double ends[2];
    raster_extent(&grid->raster, axis, ends);
    return fmin(ends[1], grid->origin[axis] + grid->size[axis]) - fmax(ends[0], grid->origin[axis]);
}

static void append_extents(const bh_grid_file *grid, bh_error *message) {
    for (int a = 0; a < grid->values.dim; a++) {
        double ends[2];
        raster_extent(&grid->raster, a, ends);
        append_message(message, "%s%.8g to %.8g in %c", a ? ", " : ": it spans ", ends[0], ends[1],
                       "xyz"[a]);
    }
    for (int a = 0; a < grid->values.dim; a++)
        append_message(message, "%s%.8g to %.8g", a ? ", " : ", and the box ", grid->origin[a],
                       grid->origin[a] + grid->size[a]);
}

static void take_box_from_grid(bh_grid_file *grid) {
    for (int a = 0; a < grid->values.dim; a++) {
        if (!grid->values.axis[a].coordinates) continue;
        double ends[2];
        raster_extent(&grid->raster, a, ends);
        grid->origin[a] = fabs(ends[0]) < 1e-12 * (ends[1] - ends[0]) ? 0 : ends[0];
        grid->size[a] = ends[1] - grid->origin[a];
    }
}

static bh_status find_values(field *values, const char *name, const held_array *held, int dim,
                             bh_error *error) {
    const char *variable = NULL;
    if (held && held->values) {
        snprintf(values->file.name, PATH_MAX, "%s", name);
        held_array_open(&values->file, held);
    } else {
        variable = split_name(name, values->file.name);
        TRY(array_file_open(&values->file, dim, variable, error));
    }
    return choose_variable(&values->file, variable, dim, &values->data, error);
}

static bh_status place_grid(bh_grid_file *grid, const bh_options *box, bool sets_box,
                            const bh_registration *registration, bh_error *error) {
    field *values = &grid->values;
    TRY(field_init(values, box->dim, error));
    TRY(field_find_axes(values, error));
    TRY(place_field(values, box, registration, &grid->raster, error));
    if (sets_box && !values->file.may_be_numbered) take_box_from_grid(grid);
    TRY(field_check(values, &(field_places){coordinate, &grid->raster}, error));
    grid->raster.read = read_window;
    grid->raster.context = grid;
    if (values->file.may_be_numbered && bh_grid_file_misfits(grid, NULL))
        return fail(
            error, BH_BAD_INPUT,
            "%s is ambiguous: its first row and column count from 0, and do not fit the box as "
            "coordinates; remove them, or if they are coordinates, write y\\x in the corner",
            values->label);
    for (int a = 0; a < box->dim; a++) {
        if (overlap(grid, a) > 1e-9 * grid->raster.step[a]) continue;
        fail(error, BH_BAD_INPUT, "%s lies outside the box", values->label);
        append_extents(grid, error);
        append_message(error, "; set --origin and --size in the grid's units");
        return BH_BAD_INPUT;
    }
    return BH_OK;
}

static bh_status check_arguments(const bh_options *box, const bh_registration *registration,
                                 bh_error *error) {

    bool valid = box->struct_size >= offsetof(bh_options, origin) + sizeof box->origin &&
                 (box->dim == 2 || box->dim == 3);
    for (int a = 0; valid && a < box->dim; a++)
        valid = box->size[a] > 0 && isfinite(box->origin[a] + box->size[a]);
    if (!valid)
        return fail(error, BH_BAD_INPUT,
                    "the grid file's box is not valid; pass the options that bh_create took");
    if (registration && *registration != BH_PIXELS && *registration != BH_NODES)
        return fail(error, BH_BAD_INPUT, "the registration is unknown; use BH_PIXELS or BH_NODES");
    return BH_OK;
}

static bh_status open_file(const char *name, const held_array *held, const bh_options *box,
                           bool sets_box, const bh_registration *registration, bh_grid_file **grid,
                           bh_error *error) {
    bh_error unused;
    if (!error) error = &unused;
    if (!grid) return fail(error, BH_BAD_INPUT, "the place for the grid file is NULL; give one");
    *grid = NULL;
    if (!name || !box)
        return fail(error, BH_BAD_INPUT, "the grid file's name or box is NULL; give both");
    TRY(check_arguments(box, registration, error));
    *grid = calloc(1, sizeof **grid);
    if (!*grid) return fail(error, BH_OUT_OF_MEMORY, "no memory is left to open '%.600s'", name);
    memcpy((*grid)->origin, box->origin, sizeof box->origin);
    memcpy((*grid)->size, box->size, sizeof box->size);
    bh_status status = find_values(&(*grid)->values, name, held, box->dim, error);
    if (status == BH_OK) status = place_grid(*grid, box, sets_box, registration, error);
    if (status == BH_OK) return BH_OK;
    bh_grid_file_close(*grid);
    *grid = NULL;
    return status;
}

bh_status grid_open(const char *name, const held_array *held, const bh_options *box,
                    const bh_registration *registration, bh_grid_file **grid, bh_error *error) {
    return open_file(name, held, box, false, registration, grid, error);
}

bh_status grid_open_map(const char *name, const held_array *held, bh_options *box, bool sets_box,
                        const bh_registration *registration, bh_grid_file **grid, bh_error *error) {
    const bh_status status = open_file(name, held, box, sets_box, registration, grid, error);
    if (!grid || !*grid) return status;
    (*grid)->values.may_have_gaps = true;
    memcpy(box->origin, (*grid)->origin, sizeof box->origin);
    memcpy(box->size, (*grid)->size, sizeof box->size);
    return BH_OK;
}

bh_status bh_grid_file_open(const char *name, const bh_options *box,
                            const bh_registration *registration, bh_grid_file **grid,
                            bh_error *error) {
    return grid_open(name, NULL, box, registration, grid, error);
}

bh_status bh_grid_file_open_map(const char *name, bh_options *box, int sets_box,
                                const bh_registration *registration, bh_grid_file **grid,
                                bh_error *error) {
    return grid_open_map(name, NULL, box, sets_box, registration, grid, error);
}

const bh_raster *bh_grid_file_raster(const bh_grid_file *grid) {
    return grid ? &grid->raster : NULL;
}

double bh_grid_file_coordinate(const bh_grid_file *grid, int axis, int64_t index) {
    if (!grid || axis < 0 || axis >= grid->values.dim || index < 0 ||
        index >= grid->raster.count[axis])
        return NAN;
    const field_axis *along = &grid->values.axis[axis];
    if (!along->coordinates) return NAN;
    const double x = along->coordinates[along->falling ? along->entries - 1 - index : index];
    /* The file may list the pixels' edges instead. */
    return fabs(x - coordinate(&grid->raster, axis, index)) < grid->raster.step[axis] / 10 ? x
                                                                                           : NAN;
}

int bh_grid_file_misfits(const bh_grid_file *grid, bh_error *sentence) {
    bh_error unused;
    if (!sentence) sentence = &unused;
    if (!grid) return false;
    double covered = 1;
    bool sticks_out = false;
    for (int a = 0; a < grid->values.dim; a++) {
        double ends[2];
        raster_extent(&grid->raster, a, ends);
        covered *= overlap(grid, a) / grid->size[a];
        /* Pixels that are centred on the faces stick out by half a step each. */
        sticks_out |= ends[1] - ends[0] - overlap(grid, a) > 1.01 * grid->raster.step[a];
    }
    if (covered < 1 - 1e-6)
        fail(sentence, BH_OK, "The grid %s covers only %.6g%% of the box, and is zero elsewhere",
             grid->values.label, 100 * covered);
    else if (sticks_out)
        fail(sentence, BH_OK, "The grid %s reaches beyond the box, and that part is left out",
             grid->values.label);
    else
        return false;
    append_extents(grid, sentence);
    append_message(sentence, ". If that is not meant, set --origin and --size.");
    return true;
}

void bh_grid_file_close(bh_grid_file *grid) {
    if (!grid) return;
    field_close(&grid->values);
    free(grid);
}
