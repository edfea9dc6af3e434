/* A quantity at the nodes of one cell, at most one beyond this rank's. All functions are local. */
#ifndef BH_API_ACCURACY_AT_CELL_NODES_H
#define BH_API_ACCURACY_AT_CELL_NODES_H

#include "api/results/fields.h"
#include "fem/cell_map.h"

typedef double AtNodes[MAX_NODES * MAX_NODES];

void bh_sample_cell(bh_solver *solver, const Vector *vector, const Quantity *quantity, Box cell,
                    AtNodes values);

/* Subtracts their mean over the cell, and returns it. */
double bh_remove_mean(const Basis *basis, AtNodes values);

/* At a position from 0 to 1 per direction. */
double bh_interpolate_in_cell(const Basis *basis, const AtNodes values, const wide position[2]);

/* The largest jump across a face. Beyond an end that holds the slope, the quantity counts as 0. */
double bh_jump_at_face(bh_solver *solver, const Vector *vector, const Quantity *quantity, Box cell,
                       int axis, int end);

static inline Box cell_beside(Box cell, int axis, int end) {
    cell.lo[axis] += 2 * end - 1;
    cell.hi[axis] += 2 * end - 1;
    return cell;
}

/* It is 0 in an opening and beyond the box. */
static inline double rigidity_of(const bh_solver *solver, Box cell) {
    return cell_rigidity(&solver->form, &solver->mesh, cell.lo[0], cell.lo[1]);
}

static inline bool is_at_end(const Mesh *mesh, Box cell, int axis, int end) {
    return cell.lo[axis] == (end ? mesh->axis[axis].cells - 1 : 0);
}

#endif
