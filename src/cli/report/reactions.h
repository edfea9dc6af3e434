#ifndef CLI_REPORT_REACTIONS_H
#define CLI_REPORT_REACTIONS_H

#include "biharm.h"
#include "io/json.h"

/* Collective. Adds "reactions" to the report. */
bh_status report_reactions(json_t *report, const bh_options *options, bh_solver *solver,
                           bh_error *error);

#endif
