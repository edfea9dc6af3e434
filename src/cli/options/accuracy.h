/* The option --accuracy. */
#ifndef CLI_OPTIONS_ACCURACY_H
#define CLI_OPTIONS_ACCURACY_H

#include "cli/options/settings.h"

/* Refuses what does not go with it, and chooses the degree. For before the mesh is resolved. */
bh_status accuracy_resolve(solve_settings *settings, bh_error *error);

#endif
