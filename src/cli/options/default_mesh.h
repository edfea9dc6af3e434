/* The mesh of a run that names none. */
#ifndef CLI_OPTIONS_DEFAULT_MESH_H
#define CLI_OPTIONS_DEFAULT_MESH_H

#include "cli/options/settings.h"

/* Sets settings->cells for the box in `settings`. For a plate from a grid it may also set the
 * degree and the lines. */
bh_status default_mesh_choose(solve_settings *settings, bh_error *error);

#endif
