#include "cli/report/reactions.h"

#include "io/failure.h"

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
                        json_pack("{s:o, s:[], s:o}", "faces", faces, "supports", "foundation",
                                  json_number(reactions.foundation)));
    return BH_OK;
}
