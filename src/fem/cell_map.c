#include "fem/cell_map.h"

#include <math.h>

#include "base/axis.h"

/* Negative if there is no such face. */
static double face_rigidity(const Mesh *mesh, const CellMap *map, int axis, int64_t x, int64_t y) {
    const Axis *across = &mesh->axis[axis];
    int64_t face = axis ? y : x;
    double lower = axis_relative_width(across, face - 1), upper = axis_relative_width(across, face);
    if (lower + upper == 0 || axis_width(&mesh->axis[!axis], axis ? x : y) == 0) return -1;
    double below = map_cell(map, x - !axis, y - axis)->rigidity,
           above = map_cell(map, x, y)->rigidity;
    if (lower == 0 || upper == 0) return across->end[upper == 0] == END_FREE ? 0 : below + above;
    if (below == above) return above;
    return below * above * (lower + upper) / (lower * above + upper * below);
}

static double lesser(double least, double face) {
    return face >= 0 && (least < 0 || face < least) ? face : least;
}

void bh_derive_faces(const Mesh *mesh, CellMap *map) {
    Box cells = map->cells;
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) {
            double *face = map_cell(map, x, y)->face;
            face[0] = x > cells.lo[0] ? face_rigidity(mesh, map, 0, x, y) : -1;
            face[1] = y > cells.lo[1] ? face_rigidity(mesh, map, 1, x, y) : -1;
        }
    }
    /* From the top, so that the faces below and to the left still say whether they exist. */
    for (int64_t y = cells.hi[1] - 1; y >= cells.lo[1]; y--) {
        for (int64_t x = cells.hi[0] - 1; x >= cells.lo[0]; x--) {
            CellCoefficients *cell = map_cell(map, x, y);
            double least = lesser(cell->face[0], cell->face[1]);
            if (y > cells.lo[1]) least = lesser(least, map_cell(map, x, y - 1)->face[0]);
            if (x > cells.lo[0]) least = lesser(least, cell[-1].face[1]);
            cell->vertex = fmax(least, 0);
            for (int a = 0; a < 2; a++) cell->face[a] = fmax(cell->face[a], 0);
        }
    }
}
