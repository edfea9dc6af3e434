#include "fem/tables.h"

int64_t bh_interpolation_row(const Basis *basis, const Axis *fine, const Axis *coarse, int64_t node,
                             double weights[]) {
    int k = basis->degree;
    int64_t fine_cells = fine->cells, coarse_cells = coarse->cells;
    int64_t image = fine->end[0] == END_PERIODIC ? floor_div(node, k * fine_cells) : 0;
    node -= image * k * fine_cells;
    /* The whole part of the position stays in integers, so that long lines lose no digits. */
    int64_t scaled = node / k * coarse_cells, cell = scaled / fine_cells;
    wide x = (scaled % fine_cells + basis->node[node % k] * coarse_cells) / fine_cells;
    if (x >= 1) cell++, x--;
    if (cell == coarse_cells) cell--, x++;

    wide values[MAX_NODES];
    bh_basis_at(basis, x, 0, values);
    for (int j = 0; j <= k; j++) weights[j] = (double)values[j];
    return cell + image * coarse_cells;
}
