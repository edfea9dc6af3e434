#include <stdlib.h>
#include <string.h>

#include "base/axis.h"
#include "fem/cell_map.h"
#include "mg/restraint/shapes.h"

enum { TILE_SIDE = 256 };

typedef struct {
    const Basis *basis;
    const Form *form;
    const Mesh *mesh;
    const Frame *frame;
    bool weighted;
    wide offset, slope[2]; /* of the motion */
    Box tile;
    double *values;
} Painter;

/* A cell's nodes along one direction. Gauss-Lobatto quadrature is exact for a basis function times
 * a motion. */
typedef struct {
    wide rise[MAX_NODES], length[MAX_NODES];
} CellLine;

static CellLine line_of_cell(const Painter *job, int a, int64_t cell, int period) {
    const Axis *axis = &job->mesh->axis[a], *box = &job->frame->box.axis[a];
    wide start = axis_coordinate(axis, axis_original(axis, cell), 0) + (wide)period * axis->size;
    wide width = axis_width(axis, cell);
    CellLine line = {0};
    for (int i = 0; i <= job->mesh->degree; i++) {
        line.rise[i] =
            job->slope[a] * (start - box->origin + job->basis->node[i] * width) / box->size;
        for (int j = 0; j <= job->mesh->degree; j++)
            line.length[i] += width * job->basis->product[0][i][j];
    }
    return line;
}

static void paint_cell(const Painter *job, int64_t x, int64_t y) {
    const PartBlock *block = bh_block_of_cell(job->form->parts, job->mesh, x, y);
    if (!block || block->part != job->frame->part) return;
    CellLine across = line_of_cell(job, 0, x, block->period[0]),
             up = line_of_cell(job, 1, y, block->period[1]);
    wide weight = job->frame->bedding > 0 ? cell_foundation(job->form, job->mesh, x, y) : 1;
    weight /= job->frame->norm;
    Box cell = mesh_closure(job->mesh, (Box){{x, y, 0}, {x + 1, y + 1, 1}});
    Vector tile = {.nodes = job->tile};
    Box nodes = box_intersect(cell, job->tile);
    for (int64_t row = nodes.lo[1]; row < nodes.hi[1]; row++) {
        double *value = job->values + vector_index(&tile, nodes.lo[0], row, 0);
        int64_t j = row - cell.lo[1];
        for (int64_t i = nodes.lo[0] - cell.lo[0]; i < nodes.hi[0] - cell.lo[0]; i++, value++) {
            wide motion = job->offset + across.rise[i] + up.rise[j];
            *value =
                (double)(job->weighted ? *value + motion * weight * across.length[i] * up.length[j]
                                       : motion);
        }
    }
}

static void paint_tile(const Painter *job) {
    Box tile = job->tile;
    int k = job->mesh->degree;
    memset(job->values, 0, box_volume(tile) * sizeof *job->values);
    for (int64_t y = floor_div(tile.lo[1] - 1, k); y * k < tile.hi[1]; y++)
        for (int64_t x = floor_div(tile.lo[0] - 1, k); x * k < tile.hi[0]; x++)
            paint_cell(job, x, y);
}

Vector bh_make_part_motion(Store *store, const Basis *basis, const Form *form, const System *system,
                           const Frame *frame, int index, bool weighted) {
    Box nodes = system->level->unknowns;
    Vector vector = bh_store_vector(store, FLOAT64, nodes);
    if (box_is_empty(nodes)) return vector;
    Painter job = {basis, form,     &system->matrix.mesh,
                   frame, weighted, .values = malloc(sizeof(double) * TILE_SIDE * TILE_SIDE)};
    for (int j = 0; j < frame->plain.count; j++) {
        const Motion *plain = &frame->plain.motion[j];
        wide share = frame->row[index][j];
        job.offset += share * plain->offset;
        job.slope[plain->axis] += share * plain->slope;
        job.slope[!plain->axis] += share * plain->cross;
    }
    store->exhausted |= !job.values;
    Tiling tiles = box_tiling(nodes, (int64_t[]){TILE_SIDE, TILE_SIDE, 1});
    for (int64_t t = 0; t < tiles.count && job.values && !store->exhausted; t++) {
        job.tile = box_tile(&tiles, t);
        paint_tile(&job);
        system->mg->backend->add(system->mg->device, &vector, job.tile, job.values);
    }
    free(job.values);
    return vector;
}
