#include "io/grids/table.h"

#include "io/failure.h"
#include "io/grids/axis_names.h"
#include "io/grids/table_head.h"
#include "io/grids/table_numbers.h"
#include "io/text_file.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bh_status find_decimal_mark(table_parser *it, bh_error *error) {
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
                (long long)doubtful_line, it->found->file, shown_length(doubtful), doubtful.start);
}

static bh_status refuse_cell(const table_parser *it, int64_t column, bh_error *error) {
    const span cell = it->lines.cells[column];
    fail(error, BH_BAD_INPUT, "line %lld, column %lld of '%.600s' ", (long long)it->lines.number,
         (long long)column + 1, it->found->file);
    if (shown_length(cell) == 0)
        append_message(error, "is empty");
    else
        append_message(error, "has '%.*s', which is not a number like the others",
                       shown_length(cell), cell.start);
    append_message(error, "; put a number there, such as 0 for no load, or start a remark with #");
    return BH_BAD_INPUT;
}

static bh_status parse_row(table_parser *it, int64_t row, bh_error *error) {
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
            snprintf(found->corner, COLUMN_NAME_SIZE, "%.*s", shown_length(cell), cell.start);
        else if (!found->names_axes || axis_of_name(found->names[c]) >= 0)
            return refuse_cell(it, skipped + c, error);
        else if (!found->flaw[c].message[0])
            refuse_cell(it, skipped + c, &found->flaw[c]);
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

static bh_status parse(table_parser *it, bh_error *error) {
    table *found = it->found;
    if (!table_read_head(it))
        return fail(error, BH_BAD_INPUT,
                    "'%.600s' holds no table of numbers; give NetCDF, HDF5, .npy, or text with "
                    "commas, semicolons, tabs or spaces between the numbers",
                    found->file);

    const line_reader start = it->lines;
    TRY(find_decimal_mark(it, error));
    rewind_lines(&it->lines, start.rest, start.number);
    found->values = calloc(found->rows + 1, found->columns * sizeof *found->values);
    if (!found->values) return refuse_for_memory(found->file, error);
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
    table_parser it = {.found = found, .lines = {.rest = text, .separator = find_separator(text)}};
    status = parse(&it, error);
    if (it.lines.lacks_memory) status = refuse_for_memory(found->file, error);
    free(it.lines.cells);
    free(text);
    return status;
}
