#include "io/grids/table_cells.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { BYTES_TO_SURVEY = 1 << 20 };

static bool is_blank(char letter) {
    return letter == ' ' || letter == '\t';
}

/* Such as #N/A, #DIV/0!, #NAME? and a too narrow column's ####, which are no comments. */
static bool is_spreadsheet_error(const char *at) {
    const size_t hashes = strspn(at, "#"), length = strcspn(at, ",; \t\n");
    if (hashes == length) return hashes > 2 && (at[length] == ',' || at[length] == ';');
    return isupper((unsigned char)at[1]) &&
           (strcspn(at, "/!?") < length || (length == 3 && strncmp(at, "#NV", 3) == 0));
}

static const char *skip_comment_mark(const char *at) {
    const char *mark = at + strspn(at, " \t");
    if (*mark == '#' && is_spreadsheet_error(mark)) return at;
    if (*mark && (strchr("#%!>`", *mark) || (mark[0] == '/' && mark[1] == '/')))
        return mark + strspn(mark, "#%!>`/");
    return at;
}

static const char *end_of_content(const char *start, const char *end) {
    for (const char *at = start; (at = memchr(at, '#', end - at)); at++)
        if (at > start && is_blank(at[-1]) && !is_spreadsheet_error(at)) return at;
    return end;
}

/* Of a line of numbers alone, the weightiest separator that it has; else zero. */
static char separator_of(const char *at, const char *end) {
    bool semicolon = false, tab = false, space = false, comma = false, quoted = false;
    for (bool begun = false; at < end; begun = true) {
        bool has[UINT8_MAX + 1] = {0};
        for (; at < end && !quoted && strchr(",; \t", *at); at++) has[(unsigned char)*at] = true;
        if (at == end) break;
        semicolon |= has[';'];
        tab |= begun && has['\t'] && !has[','];
        space |= begun && has[' '] && !has[','];
        comma |= has[','];
        for (; at < end && (quoted || !strchr(",; \t", *at)); at++) {
            if (!strchr("0123456789+-.,eEdDnNaAiIfF \"'", *at)) return 0;
            quoted ^= *at == '"';
        }
    }
    if (semicolon || tab) return semicolon ? ';' : '\t';
    if (space) return ' ';
    return comma ? ',' : 0;
}

char find_separator(const char *text) {
    static const char by_weight[] = ";\t ,";
    const char *best = NULL, *last = "";
    for (int64_t surveyed = 0; *text && surveyed < BYTES_TO_SURVEY;) {
        const char *line = text, *end = strchrnul(line, '\n');
        text = end + (*end != '\0');
        if (skip_comment_mark(line) != line || line + strcspn(line, "0123456789\n") == end)
            continue;
        last = line;
        surveyed += end - line;
        const char found = separator_of(line, end_of_content(line, end));
        if (found && (!best || strchr(by_weight, found) < best)) best = strchr(by_weight, found);
    }
    if (best) return *best;
    /* Every line has text, as a list with remarks does. */
    for (const char *mark = ";\t,"; *mark; mark++)
        if (memchr(last, *mark, strcspn(last, "\n"))) return *mark;
    return ' ';
}

static void add_cell(line_reader *lines, span cell) {
    while (cell.start < cell.end && (is_blank(*cell.start) || strchr("\"'", *cell.start)))
        cell.start++;
    while (cell.start < cell.end && (is_blank(cell.end[-1]) || strchr("\"'", cell.end[-1])))
        cell.end--;
    if (lines->count == lines->room) {
        const int64_t room = 2 * lines->room + 64;
        span *cells = lines->lacks_memory ? NULL : realloc(lines->cells, room * sizeof *cells);
        lines->lacks_memory = !cells;
        if (!cells) return;
        lines->cells = cells;
        lines->room = room;
    }
    lines->cells[lines->count++] = cell;
}

static void split(line_reader *lines, const char *at, const char *end) {
    const bool by_blanks = lines->separator == ' ';
    while (end > at && (is_blank(end[-1]) || end[-1] == ';' || end[-1] == ',')) end--;
    for (; at < end; at++) {
        if (by_blanks && is_blank(*at)) continue;
        const char *start = at;
        for (bool quoted = false; at < end; at++) {
            quoted ^= *at == '"';
            if (!quoted && (by_blanks ? is_blank(*at) : *at == lines->separator)) break;
        }
        add_cell(lines, (span){start, at});
    }
    while (lines->count > 0 &&
           lines->cells[lines->count - 1].start == lines->cells[lines->count - 1].end)
        lines->count--;
}

bool next_line(line_reader *lines) {
    for (lines->count = 0; lines->count == 0 && *lines->rest;) {
        const char *end = strchrnul(lines->rest, '\n'), *start = skip_comment_mark(lines->rest);
        lines->is_comment = start != lines->rest;
        lines->rest = end + (*end != '\0');
        lines->number++;
        split(lines, start, end_of_content(start, end));
    }
    return lines->count > 0 && !lines->lacks_memory;
}

void rewind_lines(line_reader *lines, const char *rest, int64_t number) {
    lines->rest = rest;
    lines->number = number;
}

int64_t empty_on_left(const line_reader *lines) {
    int64_t count = 0;
    while (lines->cells[count].start == lines->cells[count].end) count++;
    return count;
}

int shown_length(span cell) {
    return (int)(cell.end - cell.start > 40 ? 40 : cell.end - cell.start);
}
