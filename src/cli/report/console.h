/* What a person reads: progress on standard error, results on standard output. Call these on one
 * rank only. */
#ifndef CLI_REPORT_CONSOLE_H
#define CLI_REPORT_CONSOLE_H

#include "io/json.h"

#include <stdio.h>

void print_version(void);

/* The ranks, threads and back end, on a line that is left open. */
void print_machine(FILE *stream, const json_t *report);

/* The problem and the machine, from a report that has its set-up part. */
void print_setup(const json_t *report);

/* A bh_monitor. */
void print_iteration(int iteration, double estimate, void *context);

void print_summary(const json_t *report);

#endif
