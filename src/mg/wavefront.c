#include "mg/wavefront.h"

#include <math.h>

#include "mg/rounds.h"

/* A narrower tile reads mostly what the last colour has not. */
enum { LEAST_SIDE = 6 };

Wavefront bh_plan_wavefront(const Mesh *mesh, const Smoother *smoother, Real real, double bytes) {
    Wavefront wave = {.patches = patches_of_cells(mesh, mesh_cells(mesh)), .count = {1, 1, 1}};
    /* Of x and b, in a row of cells. A tile's patches read two cells more than it is wide. */
    double row = 2.0 * real * (double)mesh->axis[0].cells * pow(mesh_cell_stride(mesh), mesh->dim);
    wave.side = (int64_t)(mesh->dim == 2 ? bytes / row : sqrt(bytes / row)) - 2;
    if (wave.side < LEAST_SIDE ||
        row * (double)mesh->axis[1].cells * (double)mesh->axis[2].cells <= 2 * bytes)
        return wave;
    int last = colour_count(mesh->dim) - 1;
    for (int a = 1; a < mesh->dim; a++) {
        for (int turn = 1; turn <= last; turn++)
            wave.lag[turn][a] =
                wave.lag[turn - 1][a] + bh_colour_distance(mesh->dim, smoother, turn, a);
        wave.count[a] = ceil_div(box_extent(wave.patches, a) + wave.lag[last][a], wave.side);
    }
    wave.tiles = wave.count[1] * wave.count[2];
    return wave;
}

Box bh_wavefront_patches(const Wavefront *wave, int64_t tile, int turn) {
    const int64_t index[3] = {0, tile % wave->count[1], tile / wave->count[1]};
    Box box = wave->patches;
    for (int a = 1; a < 3; a++) {
        box.lo[a] += index[a] * wave->side - wave->lag[turn][a];
        box.hi[a] = box.lo[a] + wave->side;
    }
    return box_intersect(box, wave->patches);
}
