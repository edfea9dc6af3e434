/* The widths and coefficients of one cell of a 2D plate, in the user's units, on any mesh. */
#ifndef BH_API_RESULTS_CELL_SCALES_H
#define BH_API_RESULTS_CELL_SCALES_H

#include <math.h>

#include "api/solver.h"
#include "fem/cell_map.h"

typedef struct {
    double width[2], rigidity, foundation;
} CellScales;

/* Of a cell in the box. */
static inline double cell_width(const Mesh *mesh, int axis, int64_t cell) {
    const double *lines = mesh->axis[axis].lines;
    return lines ? lines[cell + 1] - lines[cell] : mesh_spacing(mesh, axis);
}

/* Of a cell in the box, and near this rank's. */
static inline CellScales cell_scales(const bh_solver *solver, int64_t x, int64_t y) {
    const Mesh *mesh = &solver->mesh;
    return (CellScales){{cell_width(mesh, 0, x), cell_width(mesh, 1, y)},
                        cell_rigidity(&solver->form, mesh, x, y),
                        cell_foundation(&solver->form, mesh, x, y)};
}

/* Tension and foundation make layers of width (D / beta)^(1/2) and (D / alpha)^(1/4). This is the
 * thinnest layer that a cell of some width shows. */
static inline double thinnest_layer_in(double width, int degree) {
    return 3 * width / (degree * degree);
}

#endif
