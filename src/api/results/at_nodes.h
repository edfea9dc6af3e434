/* A quantity at the nodes of a tile. All functions are local. */
#ifndef BH_API_RESULTS_AT_NODES_H
#define BH_API_RESULTS_AT_NODES_H

#include "api/results/quantities.h"

/* From scratch->nodal, fills scratch->function with the quantity at each cell's own nodes, and
 * returns how many. It is 0 in missing cells. */
int64_t bh_quantity_in_cells(const bh_solver *solver, const Quantity *quantity, Box cells,
                             TileScratch *scratch);

/* scratch->nodal has a vector on the nodes that the first names. The second puts in its place the
 * quantity on some of the nodes that the tile owns: between cells their mean, and NaN where only
 * missing cells meet. */
Box bh_nodes_for_quantity(const Mesh *mesh, Box tile);
void bh_quantity_at_nodes(const bh_solver *solver, const Quantity *quantity, Box tile, Box nodes,
                          TileScratch *scratch);

/* Like the second, but where rigidities meet, `bounds` point to the least and to the greatest of
 * the cells' values. */
void bh_bounds_at_nodes(const bh_solver *solver, const Quantity *quantity, Box tile, Box nodes,
                        TileScratch *scratch, const double *bounds[2]);

#endif
