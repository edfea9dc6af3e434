/* The operator on a tile. In 3D that is a column, whose lines along z advance together by a cell at
 * a time, so that no plane is worked on twice. */
#ifndef BH_CPU_APPLY_KERNEL_H
#define BH_CPU_APPLY_KERNEL_H

#include "cpu/apply_plane.h"

static void fetch_rows(Lookahead *ahead, const Vector *vector, Box nodes, int64_t z) {
    if (!vector) return;
    add_stretch(ahead, vector->data, vector_index(vector, nodes.lo[0], nodes.lo[1], z),
                box_extent(nodes, 0), vector_stride(vector, 1), box_extent(nodes, 1));
}

/* Fetches a plane of what is soon written, then one of what is read next. */
static void fetch_planes(const ApplyTile *tile, int64_t written_z, Box read, int64_t read_z) {
    Lookahead *ahead = &tile->scratch->ahead;
    clear_lookahead(ahead);
    if (tile->mesh->dim == 2) fetch_rows(ahead, tile->x, read, read_z);
    fetch_rows(ahead, tile->y, tile->written, written_z);
    fetch_rows(ahead, tile->b, tile->written, written_z);
    if (tile->mesh->dim == 3) fetch_rows(ahead, tile->x, read, read_z);
}

static void apply_in_2d(const ApplyTile *tile) {
    Box next = tile->read; /* tiles follow each other along x */
    next.lo[0] = next.hi[0];
    next.hi[0] += CELL_STRIDE * box_extent(tile->cells, 0);
    fetch_planes(tile, 0, next, 0);
    apply_along_y(tile, 0);
    for (int group = 0; group < tile->groups; group++) {
        apply_along_x(tile, LAST_AXIS, group, tile->scratch->result[0], 0);
        write_group(tile, tile->scratch->result[0], group, 0);
    }
}

/* A layer that `continues` the one below takes its lowest plane from that one's highest. */
static void fill_layer(const ApplyTile *tile, int64_t cell, bool continues, Layer below,
                       Layer layer) {
    for (int group = 0; continues && group < tile->groups; group++)
        for (int f = 0; f < FIELDS; f++)
            __builtin_memcpy(layer[group][f][0], below[group][f][K],
                             sizeof(lane[CELL_STRIDE]) * box_extent(tile->cells, 0));
    for (int j = continues; j <= K; j++) {
        int64_t z = CELL_STRIDE * cell + j;
        fetch_planes(tile, z - K - 1, tile->read, z + 1);
        apply_along_y(tile, z);
        for (int group = 0; group < tile->groups; group++)
            apply_along_x(tile, MIDDLE_AXIS, group, layer[group][0][j], REALS_IN(layer[0][0]));
    }
}

/* Takes step c on the lines of one group, into the scratch's result. */
static void apply_along_z(const ApplyTile *tile, int c, int group, Layer layer, Layer above) {
    ApplyScratch *s = tile->scratch;
    Line line = tile_line(tile, 2);
    line.in_stride = REALS_IN(layer[0][0][0]);
    line.in_field = REALS_IN(layer[0][0]);
    line.out_stride = REALS_IN(s->result[0]);
    for (int x = 0; x < CELL_STRIDE * box_extent(tile->cells, 0); x++) {
        LineState state = resume_line(&s->states[group][x]);
        line.in = (real *)&layer[group][0][0][x];
        line.out = (real *)&s->result[0][x];
        advance_line(tile->table + 2, LAST_AXIS, &line, c, 0, (real *)&above[group][0][0][x],
                     &state);
        s->states[group][x] = pause_line(&state);
    }
}

static void apply_in_3d(const ApplyTile *tile) {
    ApplyScratch *s = tile->scratch;
    Line line = tile_line(tile, 2);
    __builtin_memset(s->states, 0, tile->groups * sizeof *s->states);
    for (int c = first_step(&line); c < line.count; c++) {
        int64_t cell = tile->cells.lo[2] + c;
        Layer *layer = &s->layers[c & 1], *above = &s->layers[~c & 1];
        if (line.first + c + 1 < line.cells)
            fill_layer(tile, cell + 1, SHARED_NODES && c > first_step(&line), *layer, *above);
        for (int group = 0; group < tile->groups; group++) {
            apply_along_z(tile, c, group, *layer, *above);
            for (int j = 0; c >= 0 && j < CELL_STRIDE; j++)
                if (CELL_STRIDE * cell + j >= tile->written.lo[2] &&
                    CELL_STRIDE * cell + j < tile->written.hi[2])
                    write_group(tile, s->result[j], group, CELL_STRIDE * cell + j);
        }
    }
}

static void apply_tile(const Operator *matrix, Box cells, const Vector *x, const Vector *b,
                       Vector *y, void *scratch) {
    const Mesh *mesh = &matrix->mesh;
    CellTable *table = ((ApplyScratch *)scratch)->table;
    spread_table(matrix->cell.device, mesh->dim * (int)(sizeof *table / sizeof(Weight)), table);
    ApplyTile tile = {
        .table = table,
        .mesh = mesh,
        .cells = cells,
        .read = mesh_closure(mesh, mesh_surround(mesh, cells, uniform_reach(CELLS_BELOW, 1))),
        .written = mesh_swept_unknowns(mesh, cells),
        .groups = (int)VECTORS_FOR(CELL_STRIDE * box_extent(cells, 1)),
        .x = x,
        .b = b,
        .y = y,
        .scratch = scratch};
    (mesh->dim == 2 ? apply_in_2d : apply_in_3d)(&tile);
}

#endif
