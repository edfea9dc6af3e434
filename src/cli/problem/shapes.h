/* --patch-load, --disc-load and --line-load. */
#ifndef CLI_PROBLEM_SHAPES_H
#define CLI_PROBLEM_SHAPES_H

#include "biharm.h"
#include "cli/options/option_types.h"

typedef struct {
    tuple_list patches, discs, lines;
} shaped_loads;

static inline int shapes_count(const shaped_loads *shapes) {
    return shapes->patches.count + shapes->discs.count + shapes->lines.count;
}

static inline bool shapes_given(const shaped_loads *shapes) {
    return shapes_count(shapes) > 0;
}

/* Local. */
bh_status shapes_check(const shaped_loads *shapes, const bh_options *options, bh_error *error);

/* The rest is for shapes that have passed that check. They are numbered from 0: the patches, the
 * discs, then the lines. */
bh_shape shapes_get(const shaped_loads *shapes, int dim, int index);

/* Local. Appends a sentence to the list if shapes reach outside the box, or into openings. */
void shapes_warn(const shaped_loads *shapes, const bh_options *options, json_t *warnings);

/* Collective. */
bh_status shapes_add(const shaped_loads *shapes, const bh_options *options, bh_solver *solver,
                     bh_error *error);

void shapes_free(shaped_loads *shapes);

#endif
