/* One solve, for any command. */
#ifndef CLI_COMMANDS_SOLVE_H
#define CLI_COMMANDS_SOLVE_H

#include "cli/commands/commands.h"
#include "cli/options/settings.h"

/* Collective. Gives the solver the problem's load, boundary data and starting point. */
bh_status solve_add_data(const solve_settings *settings, MPI_Comm comm, bh_solver *solver,
                         bh_error *error);

/* Collective. Carries out resolved settings and fills the report. `prints` is for one rank. */
bh_status solve_and_report(const invocation *call, const solve_settings *settings, bool prints,
                           json_t *report, bh_error *error);

#endif
