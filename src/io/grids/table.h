/* A text table as a rectangle of numbers, before any is taken for a coordinate. */
#ifndef IO_GRIDS_TABLE_H
#define IO_GRIDS_TABLE_H

#include "io/grids/arrays.h"

enum { NAMED_COLUMNS = 32, COLUMN_NAME_SIZE = 64 };

typedef struct {
    const char *file;
    int64_t rows, columns;
    double *values;                /* the first is NaN if the corner is empty, or a label */
    char corner[COLUMN_NAME_SIZE]; /* that label */
    bool names_axes; /* whether the header has x and y; other columns then have NaN for text */
    bool has_header; /* a line of names above the numbers */
    char names[NAMED_COLUMNS][COLUMN_NAME_SIZE];
    bh_error flaw[NAMED_COLUMNS]; /* the first such text, to refuse if the column is chosen */
} table;

/* Fills a table of which only `file` is set. The caller frees `values`, even on failure. */
bh_status table_read(table *found, bh_error *error);

/* A table's meaning: values with x fastest, and their coordinates if it has any. */
typedef struct {
    int dim;
    int64_t count[3];
    double *values, *coordinates[3];
    bool is_transposed; /* then the first of each of these is of y, which is fastest */
    char name[COLUMN_NAME_SIZE];
} table_grid;

/* If the rows are points with their values, arranges them; if not, leaves `grid` empty. */
bh_status table_as_list(const table *rows, int dim, const char *column, table_grid *grid,
                        bh_error *error);

#endif
