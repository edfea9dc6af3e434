/* Quantities of the finest level's vectors, on a few cells at a time. All functions are local. */
#ifndef BH_API_RESULTS_FIELDS_H
#define BH_API_RESULTS_FIELDS_H

#include "api/results/quantities.h"

/* A point, in the cell that holds it. */
typedef struct {
    Box cell;
    wide position[3];
} Place;

/* Whether a point lies on a face that holds u. */
bool bh_is_held(const Mesh *mesh, const double point[3]);

/* The cells that meet at the place, as far as the quantity differs between them. A point within
 * rounding of a face counts as on it. Some of them may be missing. */
Box bh_cells_at(const Mesh *mesh, const Place *place, const Quantity *quantity);

/* The place's position in one of those cells. */
wide bh_position_in(const Mesh *mesh, const Place *place, int axis, int64_t cell);

/* The largest magnitude at the nodes of a box of cells, seen from each cell of the plate. */
double bh_largest_in_cells(bh_solver *solver, const Vector *vector, const Quantity *quantity,
                           Box cells);

/* The solution's greatest value at the nodes of a cell, less its least. */
double bh_range_in_cell(bh_solver *solver, Box cell);

/* The largest jump in a vector's slope across the faces of one of this rank's cells. On a
 * clamped face that is the slope itself, and on an opening's edge 0. */
double bh_largest_kink(bh_solver *solver, const Vector *vector, Box cell);

/* The solution's largest slope on this rank's part of the clamped faces. */
double bh_largest_clamped_slope(bh_solver *solver);

/* What this rank's cells add to the solution's quantity at a place; NaN in an opening. */
double bh_share_of_place(bh_solver *solver, const Quantity *quantity, const Place *place);

#endif
