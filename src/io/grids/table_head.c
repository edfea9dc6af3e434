#include "io/grids/table_head.h"

#include "io/grids/axis_names.h"
#include "io/grids/table_numbers.h"

#include <stdio.h>
#include <string.h>

enum { X_AND_Y = 1 << 0 | 1 << 1 };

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
static void measure(table_parser *it) {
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
static bool starts_the_numbers(const table_parser *it) {
    const line_reader *lines = &it->lines;
    const int64_t left = empty_on_left(lines), cells = lines->count - left;
    const int64_t values = count_values(lines);
    /* In a list, a dropped row leaves a hole that is noticed. */
    if (it->found->names_axes) return count_numbers(lines) > 1;
    if (values == cells || 2 * values > cells + 1) return true;
    return lines->count - it->indent == it->found->columns &&
           (2 * values > cells || looks_like_value(lines->cells[left]));
}

static void note_header(table_parser *it) {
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
        snprintf(names[c], COLUMN_NAME_SIZE, "%.*s", shown_length(cell), cell.start);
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

static void skip_titles(table_parser *it) {
    for (line_reader *lines = &it->lines;;) {
        const char *text = lines->rest;
        const int64_t number = lines->number;
        if (!next_line(lines)) return;
        if (!lines->is_comment && starts_the_numbers(it)) {
            rewind_lines(&it->lines, text, number);
            return;
        }
        note_header(it);
    }
}

bool table_read_head(table_parser *it) {
    const char *text = it->lines.rest;
    measure(it);
    rewind_lines(&it->lines, text, 0);
    skip_titles(it);
    return it->last_line > 0;
}
