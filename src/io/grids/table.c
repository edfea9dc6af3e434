#include "io/grids/table.h"

#include "io/failure.h"
#include "io/grids/axis_names.h"
#include "io/grids/table_numbers.h"
#include "io/text_file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { X_AND_Y = 1 << 0 | 1 << 1 };

typedef struct {
    table *found;
    line_reader lines;
    int64_t indent;    /* empty columns on the left */
    int64_t last_line; /* that set the width */
    char decimal_mark;
} parser;

static int length_of(span cell) {
    return (int)(cell.end - cell.start > 40 ? 40 : cell.end - cell.start);
}

static int64_t empty_on_left(const line_reader *lines) {
    int64_t count = 0;
    while (lines->cells[count].start == lines->cells[count].end) count++;
    return count;
}

static void rewind_to(parser *it, const char *text, int64_t number) {
    it->lines.rest = text;
    it->lines.number = number;
}

static int64_t count_values(const line_reader *lines) {
    int64_t values = 0;
    for (int64_t i = 0; i < lines->count; i++) values += looks_like_value(lines->cells[i]);
    return values;
}

static int64_t count_numbers(const line_reader *lines) {
    int64_t numbers = 0;
    double value;
    for (int64_t i = 0; i < lines->count; i++)
        numbers += parse_number(lines->cells[i], '.', &value) ||
                   parse_number(lines->cells[i], ',', &value);
    return numbers;
}

/* Finds the width, and an upper bound of the rows. */
static void measure(parser *it) {
    for (line_reader *lines = &it->lines; next_line(lines);) {
        if (lines->is_comment) continue;
        it->found->rows++;
        const int64_t left = empty_on_left(lines);
        const bool ends_are_values = looks_like_value(lines->cells[left]) &&
                                     looks_like_value(lines->cells[lines->count - 1]);
        if (!ends_are_values && count_values(lines) < 2) continue;
        it->indent = left;
        it->found->columns = lines->count - it->indent;
        it->last_line = lines->number;
    }
}

/* A flawed first row must not pass for a title, which would drop it in silence. */
static bool starts_the_numbers(const parser *it) {
    const line_reader *lines = &it->lines;
    const int64_t left = empty_on_left(lines), cells = lines->count - left;
    const int64_t values = count_values(lines);
    /* In a list, a dropped row leaves a hole that is noticed. */
    if (it->found->names_axes) return count_numbers(lines) > 1;
    if (values == cells || 2 * values > cells + 1) return true;
    return lines->count - it->indent == it->found->columns &&
           (2 * values > cells || looks_like_value(lines->cells[left]));
}

static void note_header(parser *it) {
    const line_reader *lines = &it->lines;
    table *found = it->found;
    const int64_t indent = lines->is_comment ? 0 : it->indent;
    const int64_t width = lines->count - indent;
    /* A list's last columns may be empty in places. */
    const bool may_be_wider =
        !lines->is_comment && lines->separator != ' ' && width <= NAMED_COLUMNS;
    if (found->names_axes || width < found->columns || (width > found->columns && !may_be_wider))
        return;
    char names[NAMED_COLUMNS][COLUMN_NAME_SIZE] = {{0}};
    int directions = 0;
    for (int c = 0; c < width && c < NAMED_COLUMNS; c++) {
        const span cell = lines->cells[indent + c];
        snprintf(names[c], COLUMN_NAME_SIZE, "%.*s", length_of(cell), cell.start);
        if (axis_of_name(names[c]) >= 0) directions |= 1 << axis_of_name(names[c]);
    }
    found->names_axes = (directions & X_AND_Y) == X_AND_Y && width <= NAMED_COLUMNS;
    if (!found->names_axes && (lines->is_comment || found->has_header || width > found->columns))
        return;
    if (width > found->columns) it->last_line = lines->number;
    found->columns = width;
    memcpy(found->names, names, sizeof names);
    found->has_header = true;
}

static void skip_titles(parser *it) {
    for (line_reader *lines = &it->lines;;) {
        const char *text = lines->rest;
        const int64_t number = lines->number;
        if (!next_line(lines)) return;
        if (!lines->is_comment && starts_the_numbers(it)) {
            rewind_to(it, text, number);
            return;
        }
        note_header(it);
    }
}

static bh_status find_decimal_mark(parser *it, bh_error *error) {
    span doubtful = {0};
    int64_t doubtful_line = 0;
    bool points = false, commas = false;
    for (line_reader *lines = &it->lines; next_line(lines);)
        for (int64_t i = 0; i < lines->count && !lines->is_comment; i++) {
            const span cell = lines->cells[i];
            it->decimal_mark = decimal_mark_of(cell);
            if (it->decimal_mark == '.' || it->decimal_mark == ',') return BH_OK;
            if (it->decimal_mark != '?') continue;
            *(memchr(cell.start, ',', cell.end - cell.start) ? &commas : &points) = true;
            if (!doubtful.start) doubtful = cell, doubtful_line = lines->number;
        }
    /* Semicolons go with decimal commas, and other separators with points. */
    it->decimal_mark = it->lines.separator == ';' ? ',' : '.';
    if (!(it->decimal_mark == ',' ? points : commas)) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "line %lld of '%.600s' has %.*s, which is ambiguous: the mark may part decimals or "
                "thousands; save it with commas between the cells, decimal points and no grouping",
                (long long)doubtful_line, it->found->file, length_of(doubtful), doubtful.start);
}

static bh_status refuse_cell(const parser *it, int64_t column, bh_error *error) {
    const span cell = it->lines.cells[column];
    fail(error, BH_BAD_INPUT, "line %lld, column %lld of '%.600s' ", (long long)it->lines.number,
         (long long)column + 1, it->found->file);
    if (length_of(cell) == 0)
        append_message(error, "is empty");
    else
        append_message(error, "has '%.*s', which is not a number like the others", length_of(cell),
                       cell.start);
    append_message(error, "; put a number there, such as 0 for no load, or start a remark with #");
    return BH_BAD_INPUT;
}

static bh_status parse_row(parser *it, int64_t row, bh_error *error) {
    const line_reader *lines = &it->lines;
    table *found = it->found;
    const int64_t left = empty_on_left(lines), skipped = left < it->indent ? left : it->indent;
    const int64_t count = lines->count - skipped;
    const bool by_blanks = lines->separator == ' ', may_frame = row == 0 && !found->names_axes;
    /* Between spaces, an empty corner leaves no trace. */
    const bool no_corner = may_frame && by_blanks && count == found->columns - 1 && count > 2;
    double *values = found->values + row * found->columns;
    for (int64_t c = 0; c < found->columns; c++) values[c] = NAN;
    for (int64_t c = 0; c < count && c < found->columns; c++) {
        const span cell = lines->cells[skipped + c];
        double value;
        if (parse_number(cell, it->decimal_mark, &value))
            values[c + no_corner] = value;
        else if (may_frame && c == 0 && !no_corner && !looks_like_value(cell))
            snprintf(found->corner, COLUMN_NAME_SIZE, "%.*s", length_of(cell), cell.start);
        else if (!found->names_axes || axis_of_name(found->names[c]) >= 0)
            return refuse_cell(it, skipped + c, error);
    }
    if (count + no_corner == found->columns ||
        (found->names_axes && !by_blanks && count < found->columns))
        return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "line %lld of '%.600s' has %lld cells, but line %lld has %lld; give every row the "
                "same length, and check that the file is not truncated",
                (long long)lines->number, found->file, (long long)count, (long long)it->last_line,
                (long long)found->columns);
}

static bh_status parse(parser *it, const char *text, bh_error *error) {
    table *found = it->found;
    measure(it);
    if (it->last_line == 0)
        return fail(error, BH_BAD_INPUT,
                    "'%.600s' holds no table of numbers; give NetCDF, HDF5, .npy, or text with "
                    "commas, semicolons, tabs or spaces between the numbers",
                    found->file);
    rewind_to(it, text, 0);
    skip_titles(it);
    const line_reader start = it->lines;
    TRY(find_decimal_mark(it, error));
    rewind_to(it, start.rest, start.number);
    found->values = calloc(found->rows + 1, found->columns * sizeof *found->values);
    if (!found->values)
        return fail(error, BH_OUT_OF_MEMORY, "no memory is left for '%.600s'; save it as .npy",
                    found->file);
    for (found->rows = 0; next_line(&it->lines);)
        if (!it->lines.is_comment) TRY(parse_row(it, found->rows++, error));
    if (found->rows > 0) return BH_OK;
    return fail(error, BH_BAD_INPUT, "'%.600s' has no row of numbers alone; remove the labels",
                found->file);
}

bh_status table_read(table *found, bh_error *error) {
    char *text;
    bh_status status = text_file_load(found->file, INT64_MAX, &text, error);
    if (status != BH_OK) return status;
    text_undo_typography(text);
    parser it = {.found = found, .lines = {.rest = text, .separator = find_separator(text)}};
    status = parse(&it, text, error);
    free(it.lines.cells);
    free(text);
    return status;
}
