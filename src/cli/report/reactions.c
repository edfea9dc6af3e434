#include "cli/report/reactions.h"

#include "io/failure.h"

#include <stdlib.h>

static json_t *support_reactions(const bh_options *options, const bh_solver *solver) {
    const int count = (int)options->support_count;
    if (count == 0) return json_array();
    double *forces = allocate_or_abort((size_t)count * sizeof *forces);
    json_t *list = bh_get_support_reactions(solver, forces, NULL) == BH_OK
                       ? json_numbers(forces, count)
                       : json_array();
    free(forces);
    return list;
}

bh_status report_reactions(json_t *report, const bh_options *options, bh_solver *solver,
                           bh_error *error) {
    static const char *const names[3][2] = {{"xmin", "xmax"}, {"ymin", "ymax"}, {"zmin", "zmax"}};
    bh_reactions reactions;
    TRY(bh_get_reactions(solver, &reactions, error));
    json_t *faces = json_object();
    for (int axis = 0; axis < options->dim; axis++)
        for (int end = 0; end < 2; end++)
            if (options->boundary[axis][end] == BH_CLAMPED ||
                options->boundary[axis][end] == BH_SUPPORTED)
                json_set_number(faces, names[axis][end], reactions.face[axis][end]);
    json_object_set_new(report, "reactions",
                        json_pack("{s:o, s:o, s:o}", "faces", faces, "supports",
                                  support_reactions(options, solver), "foundation",
                                  json_number(reactions.foundation)));
    return BH_OK;
}
