#include "io/grids/table.h"

#include "io/failure.h"
#include "io/grids/axis_names.h"
#include "io/grids/table_numbers.h"
#include "io/text_file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    table *found;
    line_reader lines;
    int64_t indent;    /* empty columns on the left */
    int64_t last_line; /* of numbers, which sets the width */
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

/* Finds the width, and an upper bound of the rows. */
static void measure(parser *it) {
    for (line_reader *lines = &it->lines; next_line(lines);) {
        if (lines->is_comment || !looks_like_value(lines->cells[lines->count - 1])) continue;
        it->found->rows++;
        if (it->last_line > 0 && !looks_like_value(lines->cells[empty_on_left(lines)])) continue;
        it->indent = empty_on_left(lines);
        it->found->columns = lines->count - it->indent;
        it->last_line = lines->number;
    }
}

/* A flawed first row must not pass for a title, which would drop it in silence. */
static bool starts_the_numbers(const parser *it) {
    const line_reader *lines = &it->lines;
    const int64_t left = empty_on_left(lines), cells = lines->count - left;
    int64_t values = 0;
    for (int64_t i = left; i < lines->count; i++) values += looks_like_value(lines->cells[i]);
    if (values == cells || 2 * values > cells + 1) return true;
    return lines->count - it->indent == it->found->columns &&
           (2 * values > cells || looks_like_value(lines->cells[left]));
}

static void note_header(parser *it) {
    const line_reader *lines = &it->lines;
    table *found = it->found;
    const int64_t indent = lines->is_comment ? 0 : it->indent;
    if (lines->count - indent != found->columns) return;
    char names[NAMED_COLUMNS][COLUMN_NAME_SIZE] = {{0}};
    int directions = 0;
    for (int c = 0; c < found->columns && c < NAMED_COLUMNS; c++) {
        const span cell = lines->cells[indent + c];
        snprintf(names[c], COLUMN_NAME_SIZE, "%.*s", length_of(cell), cell.start);
        directions |= 1 << (axis_of_name(names[c]) + 1);
    }
    /* Below names such as x and y there may be a line of units. Comments count only with those. */
    if ((directions & 6) != 6 && (lines->is_comment || found->has_header)) return;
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

static bh_status parse_row(parser *it, int64_t row, bh_error *error) {
    const line_reader *lines = &it->lines;
    const table *found = it->found;
    const int64_t left = empty_on_left(lines), skipped = left < it->indent ? left : it->indent;
    const int64_t count = lines->count - skipped;
    /* Between spaces, an empty corner leaves no trace. */
    const bool no_corner =
        row == 0 && lines->separator == ' ' && count == found->columns - 1 && count > 2;
    double *values = found->values + row * found->columns + no_corner;
    for (int64_t c = 0; c < count && c < found->columns; c++) {
        const span cell = lines->cells[skipped + c];
        if (parse_number(cell, it->decimal_mark, &values[c])) continue;
        values[c] = NAN;
        if (row == 0 && c == 0 && !no_corner && !looks_like_value(cell)) continue;
        return fail(
            error, BH_BAD_INPUT,
            "line %lld, column %lld of '%.600s' %s%.*s%s; put a number there, such as 0 for "
            "no load, or start a remark with #",
            (long long)lines->number, (long long)(skipped + c + 1), found->file,
            length_of(cell) ? "has '" : "is empty", length_of(cell), cell.start,
            length_of(cell) ? "', which is not a number like the others" : "");
    }
    if (no_corner) found->values[0] = NAN;
    if (count + no_corner == found->columns) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "line %lld of '%.600s' has %lld cells, but line %lld has %lld; give every row the "
                "same length, and check that the file is not truncated",
                (long long)lines->number, found->file, (long long)count, (long long)it->last_line,
                (long long)found->columns);
}

static bh_status parse(parser *it, const char *text, bh_error *error) {
    table *found = it->found;
    measure(it);
    if (found->rows == 0)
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
