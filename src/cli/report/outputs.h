/* Keeps a run from writing over its own files. */
#ifndef CLI_REPORT_OUTPUTS_H
#define CLI_REPORT_OUTPUTS_H

#include "cli/options/settings.h"

/* Collective. Refuses an output that is an input or another output, under whatever name. Only
 * --output may replace the file of --initial. */
bh_status outputs_check(const solve_settings *settings, bool with_xdmf, MPI_Comm comm,
                        bh_error *error);

#endif
