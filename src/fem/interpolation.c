#include "base/axis.h"
#include "fem/tables.h"

/* The whole part of the position stays in integers, so that long lines lose no digits. */
static int64_t place_evenly(const Basis *basis, const Axis *fine, const Axis *coarse, int64_t node,
                            wide *x) {
    int k = basis->degree;
    int64_t scaled = node / k * coarse->cells, cell = scaled / fine->cells;
    *x = (scaled % fine->cells + basis->node[node % k] * coarse->cells) / fine->cells;
    if (*x >= 1) cell++, --*x;
    if (cell == coarse->cells) cell--, ++*x;
    return cell;
}

/* A node on a coarse face takes the side on which its own cell lies. */
static int64_t place_beside_faces(const Basis *basis, const Axis *fine, const Axis *coarse,
                                  int64_t node, wide *x) {
    int k = basis->degree, in_cell = (int)(node % (k + 1));
    int64_t cell = place_evenly(basis, fine, coarse, node / (k + 1) * k + in_cell, x);
    if (in_cell == k && *x == 0) cell--, *x = 1;
    return cell;
}

static int64_t place_in_merged(const Basis *basis, const Axis *fine, const Axis *coarse,
                               int64_t node, wide *x) {
    int64_t own = min64(node / basis->degree, fine->cells - 1),
            cell = axis_line_from(coarse, own + 1) - 1;
    wide before = 0, width = 0;
    for (int64_t part = coarse->finer_lines[cell]; part < coarse->finer_lines[cell + 1]; part++) {
        if (part == own) before = width;
        width += axis_width(fine, part);
    }
    *x = (before + basis->node[node - own * basis->degree] * axis_width(fine, own)) / width;
    return cell;
}

int64_t bh_interpolation_row(const Basis *basis, const Mesh *finer, const Mesh *coarser, int axis,
                             int64_t node, double weights[]) {
    const Axis *fine = &finer->axis[axis], *coarse = &coarser->axis[axis];
    int64_t period = basis->degree * fine->cells;
    int64_t image = fine->end[0] == END_PERIODIC ? floor_div(node, period) : 0;
    wide x, values[MAX_NODES];
    int64_t cell =
        (finer->discontinuous  ? place_beside_faces
         : coarse->finer_lines ? place_in_merged
                               : place_evenly)(basis, fine, coarse, node - image * period, &x);
    bh_basis_at(basis, x, 0, values);
    for (int j = 0; j <= basis->degree; j++) weights[j] = (double)values[j];
    return cell + image * coarse->cells;
}
