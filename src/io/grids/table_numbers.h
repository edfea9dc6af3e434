/* Numbers as people write them: with a decimal point or comma, and the other between thousands. */
#ifndef IO_GRIDS_TABLE_NUMBERS_H
#define IO_GRIDS_TABLE_NUMBERS_H

#include "io/grids/table_cells.h"

/* The decimal mark that the cell proves; '?' if it reads both ways, like 1,234; zero if it has
 * no mark, or is no number. */
char decimal_mark_of(span cell);

bool parse_number(span cell, char decimal_mark, double *value);

/* Whether it is a number with either mark, or a word for a missing one. */
bool looks_like_value(span cell);

#endif
