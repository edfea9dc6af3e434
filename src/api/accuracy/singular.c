#include "api/accuracy/singular.h"

#include "api/accuracy/within_cells.h"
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

/* Whether four cells meet at a corner of a marked step in the rigidity, and not at a straight one.
 */
static bool is_corner_of_step(const bh_solver *solver, Box cells) {
    double cross_ratio = 1;
    for (int n = 0; n < 4; n++) {
        int64_t x = cells.lo[0] + n % 2, y = cells.lo[1] + n / 2;
        double rigidity = cell_rigidity(&solver->form, &solver->mesh, x, y);
        if (rigidity == 0 || within_cell(solver, x, y).range > 0) return false;
        cross_ratio *= n == 0 || n == 3 ? rigidity : 1 / rigidity;
    }
    return cross_ratio > 1.5 || cross_ratio < 1 / 1.5;
}

static Singularity of_corner(const bh_solver *solver, const double point[3], Box cells) {
    const Mesh *mesh = &solver->mesh;
    int64_t on_plate = count_plate_cells(mesh, cells);
    if (box_volume(cells) == 4 && on_plate == 3) return AT_REENTRANT_CORNER;
    if (box_volume(cells) == 4 && is_corner_of_step(solver, cells)) return AT_CORNER_OF_STEP;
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
        bh_interpret(solver, reading, &quantity, &place, NULL) != BH_OK)
        return REGULAR;
    /* The rank of the last cell knows all of them. */
    Box cells = bh_cells_at(&solver->mesh, &place, &quantity), last = cells;
    FOR_AXES (a) last.lo[a] = last.hi[a] - 1;
    if (box_is_empty(box_intersect(last, solver->mg.level->cells))) return REGULAR;
    if (bh_is_under_point_load(solver, reading->point)) return UNDER_POINT_LOAD;
    if (is_at_support(solver, reading->point)) return AT_SUPPORT;
    return of_corner(solver, reading->point, cells);
}

const char *bh_describe_singularity(Singularity kind) {
    static const char *const words[] = {
        [REGULAR] = "",
        [AT_CORNER_OF_STEP] = "at a corner of a step in the rigidity; probe them some way from it",
        [AT_CLAMPED_FREE_CORNER] =
            "where a clamped edge meets a free one; probe them some way from that corner",
        [AT_REENTRANT_CORNER] = "at an opening's corner; probe them some way from it",
        [AT_SUPPORT] = "at a support; probe them at the column's edge",
        [UNDER_POINT_LOAD] =
            "under a point load; give the load its true area, as a disc or a patch",
    };
    return words[kind];
}
