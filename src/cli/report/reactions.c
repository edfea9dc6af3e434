#include "cli/report/reactions.h"

#include "cli/report/warnings.h"
#include "io/failure.h"

#include <math.h>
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

/* Where the loads cancel, so may the reactions; the deflection then tells the forces' size. */
static double typical_force(const json_t *report, const bh_options *options,
                            const bh_plate *plate) {
    const json_t *u = json_object_get(json_object_get(report, "extremes"), "u");
    const double deflection = fmax(fabs(json_number_of(json_object_get(u, "min"), "value")),
                                   fabs(json_number_of(json_object_get(u, "max"), "value")));
    const double area = options->size[0] * options->size[1];
    const double length = fmax(options->size[0], options->size[1]);
    const double stiffness = plate->rigidity[0] / (length * length) + plate->foundation[0] * area;
    json_t *reactions = json_object_get(report, "reactions"), *force;
    double largest = fmax(fabs(json_number_of(report, "total_force")), deflection * stiffness);
    const char *name;
    size_t index;
    json_object_foreach (json_object_get(reactions, "faces"), name, force)
        largest = fmax(largest, fabs(json_number_or_nan(force)));
    json_array_foreach (json_object_get(reactions, "supports"), index, force)
        largest = fmax(largest, fabs(json_number_or_nan(force)));
    return largest;
}

static void warn_of_rounding(json_t *report, const bh_options *options, const bh_solver *solver) {
    const bh_plate *plate = bh_get_plate(solver);
    const double share = fabs(bh_get_imbalance(solver)) / typical_force(report, options, plate);
    if (!plate->varies || !(share > 1e-6)) return;
    json_array_append_new(
        report_warnings(report),
        json_sprintf("Rounding leaves %.0e of the load unbalanced, and all results may be off by "
                     "about as much. Widen the narrowest cells, or lower the contrast in rigidity.",
                     share));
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
    json_set_number(report, "imbalance", bh_get_imbalance(solver));
    warn_of_rounding(report, options, solver);
    return BH_OK;
}
