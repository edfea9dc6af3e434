/* From values that differ from cell to cell to one per node, on a plate that varies. */
#ifndef BH_API_RESULTS_JOINING_H
#define BH_API_RESULTS_JOINING_H

#include "base/mesh.h"

/* Over the cells of the plate that touch a node, and NaN if there are none. Where these have one
 * rigidity, the last two are the mean too. */
typedef struct {
    double *mean, *least, *greatest;
} Joined;

/* `values` are at each cell's own nodes. The cells are all in the box that touch the nodes. */
void bh_join_cells(const Mesh *mesh, Box cells, const double *values, Box nodes, Joined joined);

#endif
