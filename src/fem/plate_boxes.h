/* Cuts a box of cells into boxes that hold all of its plate and none of its openings. */
#ifndef BH_FEM_PLATE_BOXES_H
#define BH_FEM_PLATE_BOXES_H

#include "fem/cell_map.h"

/* Moves *box, which is empty at first, to the next one, or returns false. Without openings the only
 * one is `cells`. The map must cover them. */
bool bh_next_plate_box(const Mesh *mesh, Box cells, Box *box);

#define FOR_PLATE_BOXES(box, mesh, cells)                                                          \
    for (Box box = {0}; bh_next_plate_box(mesh, cells, &(box));)

#endif
