/* Which options suit --equation. */
#ifndef CLI_OPTIONS_EQUATION_H
#define CLI_OPTIONS_EQUATION_H

#include "cli/options/options.h"

/* With Poisson's equation, refuses any given option that means nothing for it. */
bh_status equation_check_options(bh_equation equation, const option_set *given, bh_error *error);

bool option_is_for_plates_only(const char *name);

#endif
