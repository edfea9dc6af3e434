#include "fem/parts.h"

#include <float.h>
#include <math.h>

#include "base/axis.h"

static int64_t block_at(const Parts *parts, int axis, double x) {
    return axis_cell_at(&(Axis){.cells = parts->blocks[axis], .lines = parts->line[axis]}, x);
}

const PartBlock *bh_block_of_cell(const Parts *parts, const Mesh *mesh, int64_t x, int64_t y) {
    int64_t first[2], last[2];
    for (int a = 0; a < 2; a++) {
        const Axis *axis = &mesh->axis[a];
        int64_t cell = axis_original(axis, a ? y : x);
        if (cell < 0 || cell >= axis->cells) return NULL;
        double upper = (double)axis_coordinate(axis, cell + 1, 0);
        first[a] = last[a] = block_at(parts, a, (double)axis_coordinate(axis, cell, 0));
        while (last[a] + 1 < parts->blocks[a] && parts->line[a][last[a] + 1] < upper) last[a]++;
    }
    for (int64_t j = first[1]; j <= last[1]; j++)
        for (int64_t i = first[0]; i <= last[0]; i++)
            if (part_block(parts, i, j)->part != NO_PART) return part_block(parts, i, j);
    return NULL;
}

/* Moves a coordinate to the neighbour of its block that it touches, if there is one. */
static bool step_across(const Parts *parts, const Mesh *mesh, int axis, int64_t *block, double *x) {
    const double *line = parts->line[axis];
    int64_t count = parts->blocks[axis];
    bool up = line[*block + 1] - *x < *x - line[*block];
    if (fabs(line[*block + up] - *x) > parts->slack[axis]) return false;
    int64_t next = *block + (up ? 1 : -1);
    if ((next < 0 || next == count) && !mesh_is_periodic(mesh, axis)) return false;
    *block = (next + count) % count;
    *x = line[*block + !up];
    return true;
}

static Spot spot_in_block(const Parts *parts, const Mesh *mesh, const int64_t block[2],
                          const double point[2]) {
    const PartBlock *own = part_block(parts, block[0], block[1]);
    Spot spot = {.part = own->part};
    for (int a = 0; a < 2; a++) {
        const Axis *axis = &mesh->axis[a];
        const double *line = parts->line[a] + block[a];
        double margin = 4 * DBL_EPSILON * (axis->size + fabs(axis->origin));
        spot.at[a] = point[a];
        spot.inside[a] = fmax(line[0] + margin, fmin(line[1] - margin, point[a]));
        spot.in_box[a] = point[a] + own->period[a] * axis->size;
    }
    return spot;
}

Spot bh_find_spot(const Parts *parts, const Mesh *mesh, const double point[2]) {
    for (int steps = 0; steps < 4; steps++) {
        double at[2] = {point[0], point[1]};
        int64_t block[2];
        bool touches = true;
        for (int a = 0; a < 2; a++) {
            block[a] = block_at(parts, a, at[a]);
            if (steps >> a & 1) touches &= step_across(parts, mesh, a, block + a, at + a);
        }
        if (touches && part_block(parts, block[0], block[1])->part != NO_PART)
            return spot_in_block(parts, mesh, block, at);
    }
    return (Spot){.part = NO_PART};
}
