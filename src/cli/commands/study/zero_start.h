/* Studies and benchmarks measure the solver and not the data, so they start from zero. */
#ifndef CLI_COMMANDS_STUDY_ZERO_START_H
#define CLI_COMMANDS_STUDY_ZERO_START_H

#include "cli/options/settings.h"

static inline void start_from_zero_unless_told(solve_settings *settings) {
    if (!options_given(&settings->options, "start") && settings->solver.method != BH_METHOD_FMG)
        settings->solver.start = BH_START_ZERO;
}

#endif
