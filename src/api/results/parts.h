/* The part of a rank's nodes or cells that a caller asks for. */
#ifndef BH_API_RESULTS_PARTS_H
#define BH_API_RESULTS_PARTS_H

#include "base/mesh.h"
#include "biharm.h"

/* Leaves the box as it is for NULL. Returns false if the part reaches beyond it. */
static inline bool narrow_to_part(const Mesh *mesh, const bh_block *part, Box *box) {
    for (int a = 0; part && a < mesh->dim; a++) {
        bool within = part->count[a] > 0 && part->first[a] >= box->lo[a] &&
                      part->count[a] <= box->hi[a] - part->first[a];
        if (part->count[a] != 0 && !within) return false;
        box->lo[a] = part->first[a];
        box->hi[a] = part->first[a] + part->count[a];
    }
    return true;
}

#endif
