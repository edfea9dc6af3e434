/* Cuts text into lines, and lines into cells. */
#ifndef IO_GRIDS_TABLE_CELLS_H
#define IO_GRIDS_TABLE_CELLS_H

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    const char *start, *end;
} span;

/* Start with {.rest = text, .separator = ...}, and free `cells` at the end. */
typedef struct {
    const char *rest;
    char separator; /* a space stands for any run of spaces and tabs */
    int64_t number; /* of the present line, from 1 */
    bool is_comment;
    bool lacks_memory; /* then no more lines come */
    span *cells; /* without quotes and the spaces around them, nor the empty ones at the end */
    int64_t count, room;
} line_reader;

/* A semicolon, a tab, a comma or a space, by what stands between the numbers. */
char find_separator(const char *text);

/* Moves to the next line that has any cells. A comment's are those after its mark. */
bool next_line(line_reader *lines);

/* Goes back to where `rest` and `number` once were. */
void rewind_lines(line_reader *lines, const char *rest, int64_t number);

/* How many cells of the present line are empty before the first that is not. */
int64_t empty_on_left(const line_reader *lines);

/* How much of a cell a message or a name takes. */
int shown_length(span cell);

#endif
