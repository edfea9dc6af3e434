#include "cli/problem/shapes.h"

#include "io/failure.h"

#include <stdlib.h>

bh_status shapes_check(const shaped_loads *shapes, const bh_options *options, bh_error *error) {
    (void)options;
    return shapes_given(shapes) ? fail(error, BH_BAD_INPUT, "shaped loads are not available yet")
                                : BH_OK;
}

bh_status shapes_add(const shaped_loads *shapes, const bh_options *options, bh_solver *solver,
                     bh_error *error) {
    (void)solver;
    return shapes_check(shapes, options, error);
}

void shapes_free(shaped_loads *shapes) {
    free(shapes->patches.items);
    free(shapes->discs.items);
    free(shapes->lines.items);
}
