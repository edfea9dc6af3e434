#ifndef CLI_COMMANDS_MODES_RUN_H
#define CLI_COMMANDS_MODES_RUN_H

#include "cli/commands/commands.h"
#include "cli/commands/modes/settings.h"

/* Collective. Finds the modes of resolved settings, fills the report and writes --output. Unless
 * *modes is NULL, the report is complete even after a failure, and the caller destroys them. */
bh_status modes_find_and_report(const invocation *call, const modes_settings *settings,
                                bh_modes **modes, json_t *report, bh_error *error);

#endif
