/* Sentences about results that may mislead, with their remedies. All functions are local. */
#ifndef CLI_REPORT_WARNINGS_H
#define CLI_REPORT_WARNINGS_H

#include "cli/options/settings.h"

/* The report's list of them, which this makes if it is missing. */
json_t *report_warnings(json_t *report);

typedef struct {
    const bh_reading *worst;
    double scale; /* the quantity's largest magnitude in the box */
    int probes;   /* whose error is too large */
} mesh_doubt;

void warn_of_mesh_error(json_t *report, const mesh_doubt *doubt, const solve_settings *settings);

#endif
