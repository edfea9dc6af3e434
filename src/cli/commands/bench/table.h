/* A benchmark as a person reads it. */
#ifndef CLI_COMMANDS_BENCH_TABLE_H
#define CLI_COMMANDS_BENCH_TABLE_H

#include "io/json.h"

#include <stdio.h>

/* The machine, its peaks, and the headings of the columns. */
void bench_print_head(FILE *stream, const json_t *report);

void bench_print_row(FILE *stream, const json_t *row);

/* A row's case and what went wrong with it, as a new text. */
json_t *bench_describe(const json_t *row, const char *cause);

#endif
