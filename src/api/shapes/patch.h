/* A patch, clipped to the box, as one pixel per direction. */
#ifndef BH_API_SHAPES_PATCH_H
#define BH_API_SHAPES_PATCH_H

#include "api/shapes/band.h"
#include "biharm.h"

/* Its step is zero if the patch misses the box. */
static inline Profile patch_profile(const Mesh *mesh, const bh_shape *patch, int axis) {
    double lower = fmax(fmin(patch->from[axis], patch->to[axis]), mesh->axis[axis].origin);
    Ruler ruler = ruler_of(mesh, axis, lower);
    Interval side = {0, (wide)fmax(patch->from[axis], patch->to[axis]) - lower};
    wide length = interval_length(interval_intersect(side, ruler_whole(&ruler)));
    return (Profile){.ruler = ruler, .step = length, .count = 1, .used = {0, 1}};
}

/* Those that it may touch. */
static inline Box patch_cells(const Mesh *mesh, const Profile side[]) {
    Box cells = mesh_cells(mesh);
    for (int a = 0; a < mesh->dim; a++) {
        Range near = ruler_cells_near(&side[a].ruler, bh_profile_support(side + a));
        cells.lo[a] = near.lo;
        cells.hi[a] = near.hi;
    }
    return cells;
}

#endif
