/* Tables with a row per point, such as x, y, value. */
#include "io/failure.h"
#include "io/grids/axis_names.h"
#include "io/grids/table.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A table of a list's width with more rows than this is more likely a list than a narrow grid. */
enum { MOST_NARROW_ROWS = 12 };

typedef struct {
    const table *rows;
    int column[3], value_column;
    double slack[3]; /* coordinates that differ by less are the same */
} point_list;

static double entry(const point_list *list, int64_t row, int column) {
    return list->rows->values[row * list->rows->columns + column];
}

/* Where the row's coordinate is among those found so far, or belongs. */
static int64_t locate(const point_list *list, const table_grid *grid, int64_t row, int axis) {
    const double least = entry(list, row, list->column[axis]) - list->slack[axis];
    int64_t low = 0, high = grid->count[axis];
    while (low < high) {
        const int64_t middle = (low + high) / 2;
        if (grid->coordinates[axis][middle] < least)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* Collects the distinct coordinates. False if the points would fill at most half of their grid. */
static bool find_lattice(point_list *list, table_grid *grid) {
    const int64_t rows = list->rows->rows;
    for (int a = 0; a < grid->dim; a++) {
        for (int64_t row = 0; row < rows; row++) {
            if (!isfinite(entry(list, row, list->column[a]))) return false;
            list->slack[a] = fmax(list->slack[a], 1e-14 * fabs(entry(list, row, list->column[a])));
        }
    }
    for (int64_t row = 0; row < rows; row++) {
        int64_t points = 1;
        for (int a = 0; a < grid->dim; points *= grid->count[a++]) {
            const double value = entry(list, row, list->column[a]);
            const int64_t at = locate(list, grid, row, a);
            double *place = grid->coordinates[a] + at;
            if (at < grid->count[a] && *place <= value + list->slack[a]) continue;
            memmove(place + 1, place, (grid->count[a]++ - at) * sizeof *place);
            *place = value;
        }
        if (points >= 2 * rows) return false;
    }
    return true;
}

static bh_status refuse_point(const point_list *list, const table_grid *grid, int64_t index,
                              const char *problem, bh_error *error) {
    fail(error, BH_BAD_INPUT, "the list of points in '%.600s' has %s at", list->rows->file,
         problem);
    for (int a = 0; a < grid->dim; index /= grid->count[a++])
        append_message(error, "%s %c = %.10g", a ? "," : "", "xyz"[a],
                       grid -> coordinates[a][index % grid->count[a]]);
    append_message(error, "; list every point of an even grid once");
    return BH_BAD_INPUT;
}

static bh_status arrange(const point_list *list, table_grid *grid, bh_error *error) {
    int64_t total = 1;
    for (int a = 0; a < grid->dim; a++) total *= grid->count[a];
    grid->values = calloc(total, sizeof *grid->values);
    char *given = grid->values ? calloc(total, 1) : NULL;
    if (!given) return refuse_for_memory(list->rows->file, error);
    bh_status status = BH_OK;
    for (int64_t row = 0; row < list->rows->rows && status == BH_OK; row++) {
        int64_t index = 0;
        for (int a = grid->dim - 1; a >= 0; a--)
            index = index * grid->count[a] + locate(list, grid, row, a);
        if (given[index]) status = refuse_point(list, grid, index, "two values", error);
        given[index] = 1;
        grid->values[index] = entry(list, row, list->value_column);
    }
    const char *hole = status == BH_OK ? memchr(given, 0, total) : NULL;
    if (hole) status = refuse_point(list, grid, hole - given, "no value", error);
    free(given);
    return status;
}

static bool find_named_axes(point_list *list, int dim) {
    const table *rows = list->rows;
    int found = 0;
    for (int a = 0; a < dim && rows->columns <= NAMED_COLUMNS; a++)
        for (int c = 0; c < rows->columns && found == a; c++)
            if (axis_of_name(rows->names[c]) == a) list->column[found++] = c;
    if (found == dim) return true;
    for (int a = 0; a < dim; a++) list->column[a] = a;
    return false;
}

static bool has_numbers(const point_list *list, int column) {
    for (int64_t row = 0; row < list->rows->rows; row++)
        if (!isnan(entry(list, row, column))) return true;
    return false;
}

static bh_status choose_column(point_list *list, int dim, const char *name, bh_error *error) {
    const table *rows = list->rows;
    bh_error names = {""};
    int count = 0, matches = 0;
    for (int c = 0; c < rows->columns; c++) {
        bool is_value = rows->names[c][0] || rows->columns == dim + 1; /* pandas' index is not */
        for (int a = 0; a < dim; a++) is_value &= c != list->column[a];
        if (!is_value || !has_numbers(list, c)) continue;
        append_message(&names, "%s%s", count++ ? ", " : "", rows->names[c]);
        if (!name || strcmp(name, rows->names[c]) == 0) matches++, list->value_column = c;
    }
    if (matches == 1) {
        const char *flaw = rows->flaw[list->value_column].message;
        return flaw[0] ? fail(error, BH_BAD_INPUT, "%s", flaw) : BH_OK;
    }
    if (count == 0)
        return fail(error, BH_BAD_INPUT,
                    "'%.600s' lists points, but no numbers beside their %d coordinates; add a "
                    "column of values",
                    rows->file, dim);
    return fail(error, BH_BAD_INPUT,
                "'%.200s' has the columns of values %.700s; choose one with FILE:VARIABLE",
                rows->file, names.message);
}

bh_status table_as_list(const table *rows, int dim, const char *column, table_grid *grid,
                        bh_error *error) {
    point_list list = {.rows = rows, .value_column = dim};
    const bool named = find_named_axes(&list, dim);
    if (!named && (rows->columns != dim + 1 || isnan(rows->values[0]))) return BH_OK;
    if (named) TRY(choose_column(&list, dim, column, error));
    grid->dim = dim;
    for (int a = 0; a < dim; a++) {
        grid->coordinates[a] = calloc(rows->rows, sizeof(double));
        if (!grid->coordinates[a]) return refuse_for_memory(rows->file, error);
    }
    bool is_lattice = find_lattice(&list, grid);
    int64_t points = 1;
    for (int a = 0; a < dim; points *= grid->count[a++]) is_lattice &= named || grid->count[a] > 1;
    const bool surely_list = named || rows->rows > MOST_NARROW_ROWS;
    if (is_lattice && (surely_list || points >= rows->rows)) {
        memcpy(grid->name, rows->names[list.value_column], COLUMN_NAME_SIZE);
        return arrange(&list, grid, error);
    }
    for (int a = 0; a < dim; a++) free(grid->coordinates[a]);
    *grid = (table_grid){0};
    if (!surely_list) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "'%.600s' looks like a list of points, but they are not those of an even grid; "
                "resample them, or if it is a grid of %d columns, save it as .npy",
                rows->file, dim + 1);
}
