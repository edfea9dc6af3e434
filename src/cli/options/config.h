#ifndef CLI_OPTIONS_CONFIG_H
#define CLI_OPTIONS_CONFIG_H

#include "cli/options/settings.h"

/* Collective. Takes from the file settings->config the options that the command line has not set.
 */
bh_status config_read(solve_settings *settings, MPI_Comm comm, bh_error *error);

/* Local. The same from the file's text, which it cuts up. */
bh_status config_parse(solve_settings *settings, char *text, bh_error *error);

#endif
