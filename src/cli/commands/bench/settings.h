/* The options of `biharm bench`: those of `solve`, some of them as lists, and a few of its own. */
#ifndef CLI_COMMANDS_BENCH_SETTINGS_H
#define CLI_COMMANDS_BENCH_SETTINGS_H

#include "cli/options/settings.h"

/* The library's kernels in their order, and then the solve. */
#define KERNEL_WORDS "operator|smoother|vcycle|solve"
enum { KERNEL_SOLVE = BH_KERNEL_VCYCLE + 1 };

typedef struct {
    solve_settings common; /* what all cases share; its `options` are those of this whole struct */
    const char *dim, *degree, *level, *dofs, *precision, *kernel, *local_solver, *smoother;
    const char *equation;
    int repeats;
    option table[MAX_OPTIONS];
} bench_settings;

/* Fills in the defaults. Free `common` afterwards. */
void bench_settings_init(bench_settings *settings);

/* Turns the defaults of `solve` into a copy of what all cases share. Poisson's cases get none of
 * the options that only a plate has. */
void bench_settings_share(const bench_settings *settings, bool is_plate, solve_settings *copy);

#endif
