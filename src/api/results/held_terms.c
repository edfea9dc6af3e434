#include "api/results/held_terms.h"

#include <math.h>

#include "api/data/held.h"
#include "fem/assembly.h"

typedef struct {
    const Mesh *mesh;
    Vector tile;
    wide scale, faces[FACES];
} HeldSums;

/* The sums of a factor's rows in each part. Derivatives make the columns add up to zero, and that
 * must hold exactly: in a narrow cell their rounding would outweigh the reaction. */
static void sum_rows(const Mesh *mesh, int axis, const Factor *factor, wide rows[PARTS][SPAN]) {
    int64_t held[2] = {0, mesh->axis[axis].cells * mesh->degree};
    for (int j = 0; j < factor->count; j++) {
        wide all = 0, magnitude = 0;
        for (int i = 0; i < factor->count; i++) {
            all += factor->entry[i][j];
            magnitude += fabs(factor->entry[i][j]);
        }
        rows[OPEN_PART][j] = fabsl(all) > 1e-13 * magnitude ? all : 0;
        for (int end = 0; end < 2; end++) {
            int64_t i = held[end] - factor->first;
            bool has_row = !mesh_is_open(mesh, axis, end) && i >= 0 && i < factor->count;
            rows[end][j] = has_row ? factor->entry[i][j] : 0;
            rows[OPEN_PART][j] -= rows[end][j];
        }
    }
}

static void add_term(void *context, const Factor *const along[2]) {
    HeldSums *job = context;
    wide rows[2][PARTS][SPAN] = {{{0}}}, force[PARTS][PARTS] = {{0}};
    Box nodes = job->tile.nodes;
    for (int a = 0; a < 2; a++) {
        sum_rows(job->mesh, a, along[a], rows[a]);
        nodes.lo[a] = max64(nodes.lo[a], along[a]->first);
        nodes.hi[a] = min64(nodes.hi[a], along[a]->first + along[a]->count);
    }
    const double *values = job->tile.data;
    for (int64_t y = nodes.lo[1]; y < nodes.hi[1]; y++) {
        for (int p = 0; p < PARTS; p++) {
            wide sum = 0;
            for (int64_t x = nodes.lo[0]; x < nodes.hi[0]; x++)
                sum += rows[0][p][x - along[0]->first] * values[vector_index(&job->tile, x, y, 0)];
            for (int q = 0; q < PARTS; q++) force[q][p] += rows[1][q][y - along[1]->first] * sum;
        }
    }
    for (int group = GROUPS - PARTS * PARTS; group < GROUPS - 1; group++)
        bh_share_among_faces(group, job->scale * force[part_of(group, 1)][part_of(group, 0)],
                             job->faces);
}

/* Whether any of the cells, or a face below one, has a term with a held node. */
static bool reaches_held_nodes(const Mesh *mesh, Box cells) {
    for (int a = 0; a < 2; a++)
        if ((!mesh_is_open(mesh, a, 0) && cells.lo[a] < 2) ||
            (!mesh_is_open(mesh, a, 1) && cells.hi[a] >= mesh->axis[a].cells))
            return true;
    return false;
}

/* The last face lies below a cell beyond the box. */
static Box with_last_faces(const Mesh *mesh, Box cells) {
    for (int a = 0; a < 2; a++)
        cells.hi[a] += cells.hi[a] == mesh->axis[a].cells && !mesh_is_periodic(mesh, a);
    return cells;
}

/* The foundation goes apart, since its columns do not add up to zero. */
static void split_weights(const Weights *weights, Weights parts[2]) {
    parts[0] = *weights;
    parts[1] = (Weights){.scale = weights->scale};
    for (int a = 0; a < 2; a++) {
        parts[1].axis[a].foundation = weights->axis[a].foundation;
        parts[0].axis[a].foundation = 0;
    }
}

void bh_apply_held_terms(bh_solver *solver, const Weights *weights, const Vector *vector,
                         wide faces[FACES]) {
    const Mesh *mesh = &solver->mesh;
    Weights parts[2];
    split_weights(weights, parts);
    HeldSums job = {mesh, {.data = solver->scratch->nodal}, weights->scale, {0}};
    Tiling tiles = bh_host_tiles(mesh, solver->mg.level->cells);
    for (int64_t t = 0; t < tiles.count; t++) {
        Box tile = box_tile(&tiles, t), around = mesh_surround(mesh, tile, uniform_reach(1, 0));
        if (!reaches_held_nodes(mesh, tile)) continue;
        bh_read_cells(solver, vector, around);
        job.tile.nodes = mesh_closure(mesh, around);
        Tiling cells = box_tiling(with_last_faces(mesh, tile), (int64_t[]){1, 1, 1});
        for (int64_t c = 0; c < cells.count; c++) {
            Box cell = box_tile(&cells, c);
            if (!reaches_held_nodes(mesh, cell)) continue;
            for (int n = 0; n < 1 + (solver->form.foundation > 0); n++)
                bh_visit_terms(&solver->basis, &solver->form, parts + n, mesh, cell.lo,
                               (TermVisitor){add_term, &job});
        }
    }
    for (int face = 0; face < FACES; face++) faces[face] += job.faces[face];
}
