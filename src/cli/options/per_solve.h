/* The options that give data or ask for results. One set-up serves any values of them. */
#ifndef CLI_OPTIONS_PER_SOLVE_H
#define CLI_OPTIONS_PER_SOLVE_H

#include "cli/options/settings.h"

bool option_is_per_solve(const char *name);

/* Two steps of settings_resolve(). The second needs the mesh. */
bh_status per_solve_check_conflicts(solve_settings *settings, bh_error *error);
bh_status per_solve_resolve(solve_settings *settings, bh_error *error);

/* Takes these options back to their defaults. Set them anew, and take those two steps again. */
void per_solve_forget(solve_settings *settings);

#endif
