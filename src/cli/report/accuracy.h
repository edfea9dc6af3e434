/* The summary's lines on --accuracy. */
#ifndef CLI_REPORT_ACCURACY_H
#define CLI_REPORT_ACCURACY_H

#include "io/json.h"

/* Prints nothing if no accuracy was asked for. */
void print_accuracy(const json_t *report);

#endif
