/* One solve, for any command. */
#ifndef CLI_COMMANDS_SOLVE_H
#define CLI_COMMANDS_SOLVE_H

#include "cli/commands/solve_run.h"

/* Collective. Carries out resolved settings and fills the report. `prints` is for one rank. */
bh_status solve_and_report(const invocation *call, const solve_settings *settings, bool prints,
                           json_t *report, bh_error *error);

#endif
