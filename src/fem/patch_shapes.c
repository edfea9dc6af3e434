#include "fem/patch_shapes.h"

#include <math.h>

#include "base/axis.h"
#include "fem/assembly.h"

static bool is_inside(const Axis *axis, int64_t cell) {
    return axis->end[0] == END_PERIODIC || (cell >= 0 && cell < axis->cells);
}

static bool jumps(const double values[], int count) {
    double least = values[0], most = least;
    for (int n = 1; n < count; n++) {
        least = values[n] < least ? values[n] : least;
        most = values[n] > most ? values[n] : most;
    }
    return most > JUMP * least;
}

/* About the least eigenvalue of a patch of unit rigidity, over that of its mass. */
static double least_bending(const Weights *weights, const Mesh *mesh, int64_t x, int64_t y) {
    double sum = 0;
    for (int a = 0; a < 2; a++) {
        const Axis *axis = &mesh->axis[a];
        int64_t vertex = a ? y : x;
        double span = axis_relative_width(axis, vertex - 1) + axis_relative_width(axis, vertex);
        sum += (double)weights->axis[a].bending * 500 / (span * span * span * span);
    }
    return sum;
}

bool bh_patch_is_cut(const Weights *weights, const Mesh *mesh, int64_t x, int64_t y) {
    double rigidity[4] = {0}, foundation[4] = {0};
    int count = 0;
    for (int n = 0; n < 4; n++) {
        if (!is_inside(&mesh->axis[0], x - n % 2) || !is_inside(&mesh->axis[1], y - n / 2))
            continue;
        const CellCoefficients *cell = map_cell(mesh->map, x - n % 2, y - n / 2);
        rigidity[count] = cell->rigidity;
        foundation[count++] = cell->foundation;
    }
    if (jumps(rigidity, count)) return true;
    if (!jumps(foundation, count)) return false;
    double bending = least_bending(weights, mesh, x, y);
    for (int n = 0; n < count; n++)
        foundation[n] = (double)weights->axis[0].foundation * foundation[n] + bending * rigidity[n];
    return jumps(foundation, count);
}

PatchShape bh_patch_shape(const Mesh *mesh, int64_t x, int64_t y) {
    PatchShape shape = {0};
    for (int i = 0; i < 4; i++) {
        shape.width[0][i] = (float)axis_relative_width(&mesh->axis[0], x - 2 + i);
        shape.width[1][i] = (float)axis_relative_width(&mesh->axis[1], y - 2 + i);
        for (int j = 0; j < 4; j++) {
            int inner = (i == 1 || i == 2) + (j == 1 || j == 2);
            const CellCoefficients *cell = map_cell(mesh->map, x - 2 + i, y - 2 + j);
            if (inner > 0) shape.rigidity[j][i] = (float)cell->rigidity;
            if (inner > 1) shape.foundation[j - 1][i - 1] = (float)cell->foundation;
        }
    }
    return shape;
}

/* Returns the place of the direction's first cell among the four. Its mean width counts as 1. */
static int model_axis(const float width[4], double lines[5], Axis *axis) {
    int first = (width[0] == 0) + (width[1] == 0), count = 0;
    for (lines[0] = 0; first + count < 4 && width[first + count] > 0; count++)
        lines[count + 1] = lines[count] + width[first + count];
    *axis = (Axis){count, count, 0, {axis->end[0], axis->end[1]}, .lines = lines};
    if (axis->end[0] == END_PERIODIC) axis->end[0] = axis->end[1] = END_CLAMPED;
    return first;
}

bool bh_invert_shape(const Basis *basis, const Form *form, const Weights *weights, const Mesh *mesh,
                     const PatchShape *shape, double *inverse) {
    CellCoefficients cells[5][5] = {0};
    CellMap map = {.cells = {.hi[2] = 1}, .cell = cells[0]};
    Mesh model = *mesh;
    model.map = &map;
    Box nodes = {.hi[2] = 1};
    double lines[2][5];
    for (int a = 0; a < 2; a++) {
        map.cells.lo[a] = -model_axis(shape->width[a], lines[a], &model.axis[a]);
        map.cells.hi[a] = map.cells.lo[a] + 5;
        nodes.lo[a] = (map.cells.lo[a] + 1) * mesh->degree + 1;
        nodes.hi[a] = nodes.lo[a] + 2 * mesh->degree - 1;
    }
    for (int n = 0; n < 16; n++) cells[n / 4][n % 4].rigidity = shape->rigidity[n / 4][n % 4];
    for (int n = 0; n < 4; n++)
        cells[1 + n / 2][1 + n % 2].foundation = shape->foundation[n / 2][n % 2];
    bh_derive_faces(&model, &map);
    return bh_invert_nodes(basis, form, weights, &model, nodes, inverse);
}
