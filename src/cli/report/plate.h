/* The plate in the report: the ranges of its coefficients, its mesh lines and its openings. */
#ifndef CLI_REPORT_PLATE_H
#define CLI_REPORT_PLATE_H

#include "biharm.h"
#include "io/json.h"

#include <stdio.h>

/* Local. Sets the member "plate". */
void report_plate(json_t *report, const bh_options *options, const bh_solver *solver);

/* A line or two, if the plate varies. */
void print_plate(FILE *stream, const json_t *report);

#endif
