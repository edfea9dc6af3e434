/* The cases of a benchmark: one for each row of its table. All functions are local. */
#ifndef CLI_COMMANDS_BENCH_CASES_H
#define CLI_COMMANDS_BENCH_CASES_H

#include "cli/commands/bench/settings.h"

/* Appends every combination of the lists to an array: objects with one text per list in use. */
bh_status bench_list_cases(const bench_settings *settings, json_t *cases, bh_error *error);

typedef struct {
    int kernel;           /* a position in KERNEL_WORDS */
    solve_settings solve; /* resolved; to be freed, even after a failure */
} bench_case;

/* From one of those objects. `dofs` sizes the mesh if no option does. */
bh_status bench_case_init(bench_case *self, const bench_settings *settings, json_t *choices,
                          double dofs, bh_error *error);

#endif
