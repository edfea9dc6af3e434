#ifndef CLI_OPTIONS_BOUNDARY_H
#define CLI_OPTIONS_BOUNDARY_H

#include "biharm.h"

#include <stdbool.h>

/* Sets options->boundary from a list such as "supported" or "xmin=supported,ymax=supported". */
bh_status boundary_parse(const char *text, bh_options *options, bh_error *error);

bool boundary_has(const bh_options *options, bh_boundary kind);

#endif
