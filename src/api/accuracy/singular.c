#include "api/accuracy/singular.h"

#include "api/results/cell_factors.h"
#include "api/results/held_points.h"
#include "api/results/readings.h"
#include "api/results/small_loads.h"

/* Whether the point is on an end of this kind. */
static bool is_on(const Mesh *mesh, const double point[3], int axis, End kind) {
    const Axis *along = &mesh->axis[axis];
    double slack = bh_edge_slack(mesh, axis);
    return (along->end[0] == kind && point[axis] <= along->origin + slack) ||
           (along->end[1] == kind && point[axis] >= along->origin + along->size - slack);
}

static Singularity of_corner(const Mesh *mesh, const double point[3], Box cells) {
    int64_t on_plate = count_plate_cells(mesh, cells);
    if (box_volume(cells) == 4 && on_plate == 3) return AT_REENTRANT_CORNER;
    for (int a = 0; a < 2; a++)
        if (is_on(mesh, point, a, END_CLAMPED) &&
            (on_plate < box_volume(cells) || is_on(mesh, point, !a, END_FREE)))
            return AT_CLAMPED_FREE_CORNER;
    return REGULAR;
}

static bool is_at_support(const bh_solver *solver, const double point[3]) {
    for (int64_t n = 0; n < solver->options.support_count; n++) {
        const double *at = solver->options.supports[n].point;
        if (at[0] == point[0] && at[1] == point[1]) return !bh_is_free_corner(&solver->mesh, at);
    }
    return false;
}

Singularity bh_singularity_at(const bh_solver *solver, const bh_reading *reading) {
    Quantity quantity;
    Place place;
    if (reading->quantity == BH_DEFLECTION ||
        bh_interpret(solver, reading, &quantity, &place, NULL) != BH_OK ||
        box_is_empty(box_intersect(place.cell, solver->mg.level->cells)))
        return REGULAR;
    if (bh_is_under_point_load(solver, reading->point)) return UNDER_POINT_LOAD;
    if (is_at_support(solver, reading->point)) return AT_SUPPORT;
    return of_corner(&solver->mesh, reading->point, bh_cells_at(&solver->mesh, &place, &quantity));
}

const char *bh_describe_singularity(Singularity kind) {
    static const char *const words[] = {
        [REGULAR] = "",
        [AT_CLAMPED_FREE_CORNER] =
            "where a clamped edge meets a free one; probe them some way from that corner",
        [AT_REENTRANT_CORNER] = "at an opening's corner; probe them some way from it",
        [AT_SUPPORT] = "at a support; probe them at the column's edge",
        [UNDER_POINT_LOAD] =
            "under a point load; give the load its true area, as a disc or a patch",
    };
    return words[kind];
}
