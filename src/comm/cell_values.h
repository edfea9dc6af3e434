/* Moves the coefficients of cells between ranks, on the host, during the set-up. */
#ifndef BH_COMM_CELL_VALUES_H
#define BH_COMM_CELL_VALUES_H

#include "comm/team.h"
#include "fem/cell_map.h"
#include "partition/partition.h"

/* What the map of a rank with these cells covers. */
Box bh_mapped_cells(Box cells);

/* Collective. Each rank has the rigidities and then the foundations of its cells in `from`. Fills
 * them in wherever the mesh's map, which goes with `to`, has those cells or their images. */
bh_status bh_share_cells(Team *team, const Mesh *mesh, const Partition *from, const Partition *to,
                         const double *values, bh_error *error);

#endif
