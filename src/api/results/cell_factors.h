/* What a quantity's terms take from the cell that they are read in, on a plate that varies. */
#ifndef BH_API_RESULTS_CELL_FACTORS_H
#define BH_API_RESULTS_CELL_FACTORS_H

#include "api/results/quantities.h"
#include "fem/cell_map.h"

/* A term's whole factor, on any mesh. It is 0 in an opening. The cell is at most one beyond the
 * rank's. */
double bh_factor_in_cell(const Mesh *mesh, const QuantityTerm *term, int64_t x, int64_t y);

/* How many of the cells are plate. */
static inline int64_t count_plate_cells(const Mesh *mesh, Box cells) {
    if (!mesh_has_openings(mesh)) return box_volume(cells);
    int64_t count = 0;
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++)
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) count += !cell_is_missing(mesh, x, y);
    return count;
}

#endif
