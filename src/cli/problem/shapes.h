/* --patch-load, --disc-load and --line-load. */
#ifndef CLI_PROBLEM_SHAPES_H
#define CLI_PROBLEM_SHAPES_H

#include "biharm.h"
#include "cli/options/option_types.h"

typedef struct {
    tuple_list patches, discs, lines;
} shaped_loads;

static inline bool shapes_given(const shaped_loads *shapes) {
    return shapes->patches.count || shapes->discs.count || shapes->lines.count;
}

/* Local. */
bh_status shapes_check(const shaped_loads *shapes, const bh_options *options, bh_error *error);

/* Collective. */
bh_status shapes_add(const shaped_loads *shapes, const bh_options *options, bh_solver *solver,
                     bh_error *error);

void shapes_free(shaped_loads *shapes);

#endif
