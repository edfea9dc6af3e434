/* The report's probes and extremes, with their mesh errors. */
#ifndef CLI_REPORT_READINGS_H
#define CLI_REPORT_READINGS_H

#include "cli/options/settings.h"

/* Collective. Adds "probes" and "extremes", and warns of those that the mesh does not resolve. */
bh_status report_readings(json_t *report, const solve_settings *settings, bh_solver *solver,
                          bh_error *error);

#endif
