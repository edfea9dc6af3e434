#ifndef CLI_OPTIONS_CONFIG_H
#define CLI_OPTIONS_CONFIG_H

#include "cli/options/settings.h"

/* Collective. Takes from the file settings->config the options that the command line has not set.
 */
bh_status config_read(solve_settings *settings, MPI_Comm comm, bh_error *error);

#endif
