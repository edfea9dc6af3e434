#include "cli/report/warnings.h"

#include "io/failure.h"
#include "io/moments.h"

#include <math.h>

json_t *report_warnings(json_t *report) {
    if (!json_object_get(report, "warnings")) json_object_set_new(report, "warnings", json_array());
    return json_object_get(report, "warnings");
}

static double distance_to(const tuple_list *loads, int dim, const double point[3]) {
    double nearest = INFINITY;
    for (int i = 0; i < loads->count; i++) {
        double distance = 0;
        for (int axis = 0; axis < dim; axis++)
            distance = hypot(distance, loads->items[i].entry[axis] - point[axis]);
        nearest = fmin(nearest, distance);
    }
    return nearest;
}

/* The longest side of the cells at a point. */
static double cell_at(const bh_options *plate, const double point[3]) {
    double widest = 0;
    for (int axis = 0; axis < plate->dim; axis++) {
        const double *at = axis < 2 ? plate->breaks[axis] : NULL;
        if (!at) widest = fmax(widest, plate->size[axis] / (double)plate->cells[axis]);
        for (int64_t n = 0; at && n < plate->cells[axis]; n++)
            if (point[axis] >= at[n] && point[axis] <= at[n + 1])
                widest = fmax(widest, at[n + 1] - at[n]);
    }
    return widest;
}

/* Infinite if there is none, or if it differs from place to place. */
static double layer_of(const bh_options *plate) {
    if (plate->rigidity_map || plate->foundation_map) return INFINITY;
    double tension = 0;
    for (int axis = 0; axis < plate->dim; axis++)
        tension = fmax(tension, plate->tension + plate->tension_along[axis]);
    return 1 /
           fmax(sqrt(tension / plate->rigidity), pow(plate->foundation / plate->rigidity, 0.25));
}

static void append_means(bh_error *text, const bh_reading *reading,
                         const solve_settings *settings) {
    if (settings->solver.dim != 2 || settings->solver.equation == BH_EQUATION_POISSON)
        append_message(text, "Refine the mesh with --cells or --level, or raise --degree");
    else if (settings->accuracy > 0)
        append_message(text, "Name the place with --probe, so that --accuracy covers it");
    else
        append_message(
            text,
            "Let --accuracy 1e-3 refine the mesh, or do so with --refine-at %.10g,%.10g, "
            "--cells or --degree",
            reading->point[0], reading->point[1]);
}

static void append_remedy(bh_error *text, const bh_reading *reading,
                          const solve_settings *settings) {
    const bh_options *plate = &settings->solver;
    const double cell = cell_at(plate, reading->point), layer = layer_of(plate);
    const double to_support = distance_to(&settings->columns, plate->dim, reading->point);
    const double distance =
        fmin(to_support, distance_to(&settings->data.point_loads, plate->dim, reading->point));
    if (to_support == 0 && reading->quantity != BH_DEFLECTION) {
        append_message(text, "The moments at a support are singular on any mesh: probe them at the "
                             "column's edge.");
        return;
    }
    if (distance == 0 && reading->quantity != BH_DEFLECTION) {
        append_message(text, "The moments under a point load are infinite on any mesh: give the "
                             "load its true area, with --disc-load or --patch-load.");
        return;
    }
    if (distance == 0 && plate->equation == BH_EQUATION_POISSON) {
        append_message(text, "At a point load u is infinite on any mesh: give the load its true "
                             "extent, as with --patch-load.");
        return;
    }
    append_means(text, reading, settings);
    if (distance > 0 && distance < cell)
        append_message(text, ": the cells are %.2g wide, and a %s is only %.2g away", cell,
                       distance == to_support ? "support" : "point load", distance);
    else if (layer < cell)
        append_message(
            text,
            ": the cells are %.2g wide, and the plate bends within about %.2g of an edge or a load",
            cell, layer);
    append_message(text, ".");
}

void warn_of_mesh_error(json_t *report, const mesh_doubt *doubt, const solve_settings *settings) {
    const bh_reading *worst = doubt->worst;
    const bool of_moment = worst->quantity != BH_DEFLECTION;
    bh_error text = {""};
    const char *name_of_u = settings->solver.equation == BH_EQUATION_POISSON ? "|u|" : "deflection";
    append_message(&text, "The mesh is too coarse for %s%s at ", of_moment ? "M" : "u",
                   of_moment ? moment_names[worst->quantity - BH_MOMENT_XX] : "");
    for (int axis = 0; axis < settings->solver.dim; axis++)
        append_message(&text, "%s%.10g", axis ? ", " : "(", worst->point[axis]);
    append_message(&text, "), which may be off by %.1e where the largest %s is %.1e",
                   worst->mesh_error, of_moment ? "moment" : name_of_u, doubt->scale);
    if (doubt->probes > 1)
        append_message(&text, "; so it is for %d more probe%s", doubt->probes - 1,
                       doubt->probes > 2 ? "s" : "");
    append_message(&text, ". ");
    append_remedy(&text, worst, settings);
    json_array_append_new(report_warnings(report), json_text(text.message));
}
