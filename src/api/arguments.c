/* Checks and conversions that several calls share. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "api/solver.h"
#include "fem/cell_map.h"

bh_status bh_check_kernel(bh_kernel kernel, bh_error *error) {
    if ((unsigned)kernel <= BH_KERNEL_VCYCLE) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the kernel is %d; choose a bh_kernel", (int)kernel);
}

bh_status bh_check_function(bh_function function, const char *name, bh_error *error) {
    if (function.at_point || function.on_grid) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the %s has no callback; set at_point or on_grid", name);
}

static wide position_in_cell(const Axis *axis, int64_t cell, wide x) {
    if (!axis->lines) return (x - axis->origin) / axis->size * axis->cells - cell;
    return fmaxl(0, fminl(1, (x - axis->lines[cell]) / axis_width(axis, cell)));
}

bh_status bh_locate(const Mesh *mesh, const double point[3], const char *name, Box *cell,
                    wide position[3], bh_error *error) {
    FOR_AXES (a) {
        double x = a < mesh->dim ? point[a] : 0, lower = mesh->axis[a].origin;
        double upper = lower + mesh->axis[a].size; /* which the user may round differently */
        if (!(x >= lower && x <= upper + 2 * DBL_EPSILON * (fabs(lower) + mesh->axis[a].size)))
            return BH_FAIL(
                error, BH_BAD_INPUT,
                "the %s's %c = %.15g is outside the box; choose a value from %.15g to %.15g", name,
                "xyz"[a], x, lower, upper);
        const Axis *axis = &mesh->axis[a];
        cell->lo[a] = x >= upper ? axis->cells - 1 : axis_cell_at(axis, x);
        cell->hi[a] = cell->lo[a] + 1;
        position[a] = x >= upper ? 1 : position_in_cell(axis, cell->lo[a], x);
    }
    return BH_OK;
}

/* The index in the rank's map of a cell or of one of its images, with a neighbour on each side. */
static bool find_in_map(const Mesh *mesh, int axis, int64_t cell, int64_t *index) {
    int periodic = mesh_is_periodic(mesh, axis);
    for (int period = -periodic; period <= periodic; period++) {
        *index = cell + period * mesh->axis[axis].cells;
        if (*index > mesh->map->cells.lo[axis] && *index < mesh->map->cells.hi[axis] - 1)
            return true;
    }
    return false;
}

double bh_edge_slack(const Mesh *mesh, int axis) {
    const Axis *along = &mesh->axis[axis];
    return 2e-10 * along->size + 16 * DBL_EPSILON * (fabs(along->origin) + along->size);
}

bool bh_move_onto_plate(const Mesh *mesh, Box *cell, wide position[3]) {
    if (!mesh_has_openings(mesh)) return true;
    int64_t at[2];
    int side[2]; /* towards the neighbour that the point touches, if any */
    for (int a = 0; a < 2; a++) {
        const Axis *axis = &mesh->axis[a];
        if (!find_in_map(mesh, a, cell->lo[a], at + a)) return true;
        wide near = bh_edge_slack(mesh, a) / axis_width(axis, at[a]);
        side[a] = position[a] < near ? -1 : position[a] > 1 - near;
        if (axis_width(axis, at[a] + side[a]) == 0) side[a] = 0;
    }
    for (int choice = 0; choice < 4; choice++) {
        int step[2] = {choice % 2 * side[0], choice / 2 * side[1]};
        if (cell_is_missing(mesh, at[0] + step[0], at[1] + step[1])) continue;
        for (int a = 0; a < 2; a++) {
            cell->lo[a] = axis_original(&mesh->axis[a], cell->lo[a] + step[a]);
            cell->hi[a] = cell->lo[a] + 1;
            if (step[a] != 0) position[a] = step[a] < 0;
        }
        return true;
    }
    return false;
}

bh_status bh_locate_on_plate(const Mesh *mesh, const double point[3], const char *name, Box *cell,
                             wide position[3], bh_error *error) {
    BH_TRY(bh_locate(mesh, point, name, cell, position, error));
    if (bh_move_onto_plate(mesh, cell, position)) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the %s at (%.10g, %.10g) is in an opening; move it onto the plate", name,
                   point[0], point[1]);
}

void bh_crop(const double *values, Box from, Box to, double *cropped) {
    Vector source = {.nodes = from};
    for (int64_t z = to.lo[2]; z < to.hi[2]; z++)
        for (int64_t y = to.lo[1]; y < to.hi[1]; y++, cropped += box_extent(to, 0))
            memcpy(cropped, values + vector_index(&source, to.lo[0], y, z),
                   box_extent(to, 0) * sizeof *cropped);
}
