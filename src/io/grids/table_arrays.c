/* Text tables, as a file with one grid, and arrays x, y and z if the table has coordinates. */
#include "io/failure.h"
#include "io/grids/axis_names.h"
#include "io/grids/table.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static char letter_of(const table_grid *grid, int a) {
    return (grid->is_transposed ? "yxz" : "xyz")[a];
}

static bool describe(array_file *file, const char *name, array *found) {
    const table_grid *grid = file->state;
    *found = (array){.kind = NUMBER_FLOAT, .bytes = sizeof(double), .rank = 1};
    for (int a = 0; a < grid->dim; a++)
        if (grid->coordinates[a] && name[0] == letter_of(grid, a) && !name[1]) {
            found->name[0] = name[0];
            found->shape[0] = grid->count[a];
            return true;
        }
    found->rank = grid->dim;
    for (int a = 0; a < grid->dim; a++) {
        found->shape[grid->dim - 1 - a] = grid->count[a];
        found->dimension[grid->dim - 1 - a][0] = letter_of(grid, a);
    }
    return !name[0];
}

static bool read_box(array_file *file, const array *data, const int64_t *first,
                     const int64_t *count, double *values) {
    const table_grid *grid = file->state;
    const double *all = grid->values;
    for (int a = 0; a < grid->dim; a++)
        if (data->name[0] == letter_of(grid, a)) all = grid->coordinates[a];
    const int last = data->rank - 1;
    int64_t runs = 1;
    for (int d = 0; d < last; d++) runs *= count[d];
    for (int64_t run = 0; run < runs; run++) {
        int64_t from = first[last], span = data->shape[last], rest = run;
        for (int d = last - 1; d >= 0; rest /= count[d], span *= data->shape[d--])
            from += (first[d] + rest % count[d]) * span;
        memcpy(values + run * count[last], all + from, count[last] * sizeof *values);
    }
    return true;
}

static void close_file(array_file *file) {
    table_grid *grid = file->state;
    for (int a = 0; a < 3; a++) free(grid->coordinates[a]);
    free(grid->values);
    free(grid);
}

/* The step of values that rise or fall evenly, to within the digits of a table; else NaN. */
static double even_step(const double *values, int64_t count, int64_t stride) {
    const double step = (values[(count - 1) * stride] - values[0]) / (double)(count - 1);
    for (int64_t i = 1; i < count; i++)
        if (!(fabs(values[i * stride] - values[0] - (double)i * step) <= fabs(step) / 50))
            return NAN;
    return step;
}

/* Whether a row or column that looks like coordinates, after its first entry, stands out from the
 * next one. In a smooth load it does not. */
static bool stands_out(const double *values, int64_t count, int64_t stride, int64_t next) {
    return count > 3 && fabs(even_step(values + stride, count - 1, stride)) > 0 &&
           (isnan(even_step(values, count, stride)) ||
            isnan(even_step(values + next, count, stride)));
}

static bool counts_up(const double *values, int64_t count, int64_t stride) {
    return count > 3 && (values[0] == 0 || values[0] == 1) && even_step(values, count, stride) == 1;
}

static bh_status check_unambiguous(const table *rows, bh_error *error) {
    const double *values = rows->values;
    const int64_t width = rows->columns, height = rows->rows;
    if (width < 2 || height < 2) return BH_OK;
    const char *doubt = NULL, *corner = rows->names[0];
    if (stands_out(values, width, 1, width) && stands_out(values, height, width, 1))
        doubt = "row and column";
    else if (!rows->has_header && counts_up(values, width, 1) &&
             isnan(even_step(values + width, width, 1)))
        doubt = "row";
    else if (rows->has_header && (!corner[0] || strcasecmp(corner, "y") == 0 ||
                                  (counts_up(values, height, width) &&
                                   !(fabs(even_step(values + 1, height, width)) > 0))))
        doubt = "column";
    if (!doubt) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "'%.500s' is ambiguous: its first %s may be loads, or only number the others; give "
                "x in the first row and y in the first column with the corner empty, or remove "
                "the numbering, or save it as .npy",
                rows->file, doubt);
}

/* Takes over the table's values. */
static bh_status table_as_matrix(table *rows, table_grid *grid, bh_error *error) {
    const bool framed = isnan(rows->values[0]) && rows->rows > 2 && rows->columns > 2;
    if (!framed) TRY(check_unambiguous(rows, error));
    const int64_t nx = rows->columns - framed, ny = rows->rows - framed;
    *grid = (table_grid){.dim = 2, .count = {nx, ny}, .values = rows->values};
    rows->values = NULL;
    if (!framed) return BH_OK;
    double *x = grid->coordinates[0] = calloc(nx, sizeof *x);
    double *y = grid->coordinates[1] = calloc(ny, sizeof *y);
    if (!x || !y) return refuse_for_memory(rows->file, error);
    memcpy(x, grid->values + 1, nx * sizeof *x);
    for (int64_t j = 0; j < ny; j++) {
        const double *row = grid->values + (j + 1) * (nx + 1);
        y[j] = row[0];
        memmove(grid->values + j * nx, row + 1, nx * sizeof *row);
    }
    if (fabs(even_step(x, nx, 1)) > 0 && fabs(even_step(y, ny, 1)) > 0) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "the first cell of '%.600s' is empty, text or NaN, so the first row and column are "
                "coordinates, but they are not evenly spaced; put a number there, or resample",
                rows->file);
}

/* A corner such as y\x, or pandas' lone y, names the first column first. */
static bh_status heed_corner(const table *rows, table_grid *grid, bh_error *error) {
    if (!grid->coordinates[0] || axis_of_name(rows->corner) != 0) return BH_OK;
    const char *slash = strchr(rows->corner, '/');
    if (slash && axis_of_name(slash) == 1)
        return fail(error, BH_BAD_INPUT,
                    "the corner '%s' of '%.600s' is ambiguous; write y\\x if x runs along the "
                    "first row, or x\\y if y does",
                    rows->corner, rows->file);
    grid->is_transposed = true;
    return BH_OK;
}

static bool is_numbered(const table *rows, const table_grid *grid) {
    bool numbered = grid->coordinates[0] && !rows->corner[0];
    for (int a = 0; a < 2 && numbered; a++)
        numbered =
            grid->coordinates[a][0] == 0 && even_step(grid->coordinates[a], grid->count[a], 1) == 1;
    return numbered;
}

static bh_status interpret(array_file *file, table *rows, int dim, const char *column,
                           bh_error *error) {
    table_grid *grid = file->state;
    TRY(table_read(rows, error));
    TRY(table_as_list(rows, dim, column, grid, error));
    if (!grid->values && dim == 3)
        return fail(error, BH_BAD_INPUT,
                    "the problem is in 3D, so '%.600s' must list x, y, z and the value in each row",
                    rows->file);
    if (!grid->values) {
        TRY(table_as_matrix(rows, grid, error));
        TRY(heed_corner(rows, grid, error));
        file->may_be_numbered = is_numbered(rows, grid);
    }
    if (!column || strcmp(column, grid->name) == 0) return BH_OK;
    return fail(error, BH_BAD_INPUT, "'%.600s' holds one grid without a name; leave out :%.100s",
                rows->file, column);
}

bh_status table_open(array_file *file, int dim, const char *column, bh_error *error) {
    static const array_format format = {
        .describe = describe, .read = read_box, .close = close_file};
    table_grid *grid = calloc(1, sizeof *grid);
    if (!grid) return refuse_for_memory(file->name, error);
    file->state = grid;
    file->format = &format;
    file->is_chosen = true;
    table rows = {.file = file->name};
    const bh_status status = interpret(file, &rows, dim, column, error);
    free(rows.values);
    return status;
}
