/* Checks and conversions that several calls share. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "api/solver.h"

bh_status bh_check_kernel(bh_kernel kernel, bh_error *error) {
    if ((unsigned)kernel <= BH_KERNEL_VCYCLE) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the kernel is %d; choose a bh_kernel", (int)kernel);
}

bh_status bh_check_function(bh_function function, const char *name, bh_error *error) {
    if (function.at_point || function.on_grid) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the %s has no callback; set at_point or on_grid", name);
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
        wide in_cells =
            (x >= upper ? 1 : ((wide)x - lower) / mesh->axis[a].size) * mesh->axis[a].cells;
        cell->lo[a] = min64((int64_t)in_cells, mesh->axis[a].cells - 1);
        cell->hi[a] = cell->lo[a] + 1;
        position[a] = in_cells - cell->lo[a];
    }
    return BH_OK;
}

void bh_crop(const double *values, Box from, Box to, double *cropped) {
    Vector source = {.nodes = from};
    for (int64_t z = to.lo[2]; z < to.hi[2]; z++)
        for (int64_t y = to.lo[1]; y < to.hi[1]; y++, cropped += box_extent(to, 0))
            memcpy(cropped, values + vector_index(&source, to.lo[0], y, z),
                   box_extent(to, 0) * sizeof *cropped);
}
