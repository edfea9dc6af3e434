/* The coarser meshes of a plate that varies. Pure arithmetic; see docs/varying-method.md. */
#ifndef BH_PARTITION_MERGING_H
#define BH_PARTITION_MERGING_H

#include "base/mesh.h"

/* The coarsest mesh is solved by a dense inverse, and should have no more nodes. */
enum { MOST_DIRECT_NODES = 2500 };

/* Per direction and mesh line, how much the coefficients jump across it; 0 if they do not. */
typedef struct {
    double *across[2];
} Jumps;

/* Merges pairs of the thinnest cells, but not across a jump. It forgets the weakest jumps if they
 * are too many. The caller gives room for as many lines as the fine mesh has. Returns false, with
 * the fine mesh's own lines, if that mesh is fit to be the coarsest. */
bool bh_merge_cells(const Mesh *fine, Jumps *jumps, int64_t *finer_lines[2], double *lines[2],
                    Mesh *coarse);

#endif
