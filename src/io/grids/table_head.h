/* Finds where a table's numbers begin, and how wide they are. */
#ifndef IO_GRIDS_TABLE_HEAD_H
#define IO_GRIDS_TABLE_HEAD_H

#include "io/grids/table.h"
#include "io/grids/table_cells.h"

typedef struct {
    table *found;
    line_reader lines;
    int64_t indent;    /* empty columns on the left */
    int64_t last_line; /* that set the width */
    char decimal_mark;
} table_parser;

/* Sets the width, the header and a bound of the rows, and stops before the first of them. False if
 * there are no numbers. */
bool table_read_head(table_parser *it);

#endif
