/* A uniform mesh of Q_k cells on a box, and the index arithmetic on it. */
#ifndef BH_BASE_MESH_H
#define BH_BASE_MESH_H

#include "base/box.h"

enum { MIN_DEGREE = 2, MAX_DEGREE = 7 };

/* In the order of bh_boundary. The first two hold u; the others are open, and their nodes are
 * unknowns. */
typedef enum { END_CLAMPED, END_SUPPORTED, END_FREE, END_SYMMETRIC } End;

typedef struct {
    int dim, degree;
    int64_t cells[3]; /* in 2D, cells[2] and size[2] are 1 */
    double size[3], origin[3];
    End end[3][2]; /* per direction, the lower and the upper */
} Mesh;

static inline bool mesh_is_open(const Mesh *mesh, int axis, int end) {
    return mesh->end[axis][end] >= END_FREE;
}

static inline bool mesh_has_open_end(const Mesh *mesh, int axis) {
    return mesh_is_open(mesh, axis, 0) || mesh_is_open(mesh, axis, 1);
}

static inline bool mesh_has_any_open_end(const Mesh *mesh) {
    return mesh_has_open_end(mesh, 0) || mesh_has_open_end(mesh, 1) || mesh_has_open_end(mesh, 2);
}

/* Whether the end prescribes the slope, by terms on its face. */
static inline bool mesh_holds_slope(const Mesh *mesh, int axis, int end) {
    return mesh->end[axis][end] == END_CLAMPED || mesh->end[axis][end] == END_SYMMETRIC;
}

/* How many cells a box reaches out on each side. */
typedef struct {
    int below[3], above[3];
} Reach;

static inline Reach uniform_reach(int below, int above) {
    Reach reach = {{below, below, below}, {above, above, above}};
    return reach;
}

static inline double mesh_spacing(const Mesh *mesh, int axis) {
    return mesh->size[axis] / (double)mesh->cells[axis];
}

static inline Box mesh_cells(const Mesh *mesh) {
    Box all = {{0, 0, 0}, {mesh->cells[0], mesh->cells[1], mesh->cells[2]}};
    return all;
}

static inline Box mesh_grow(const Mesh *mesh, Box cells, Reach reach) {
    if (box_is_empty(cells)) return cells;
    FOR_AXES (a) {
        cells.lo[a] -= reach.below[a];
        cells.hi[a] += reach.above[a];
    }
    return box_intersect(cells, mesh_cells(mesh));
}

/* Moves only the sides that are not on the boundary. */
static inline Box mesh_shrink(const Mesh *mesh, Box cells, Reach reach) {
    FOR_AXES (a) {
        if (cells.lo[a] > 0) cells.lo[a] += reach.below[a];
        if (cells.hi[a] < mesh->cells[a]) cells.hi[a] -= reach.above[a];
    }
    return cells;
}

/* Every node that the cells touch. */
static inline Box mesh_closure(const Mesh *mesh, Box cells) {
    if (box_is_empty(cells)) return cells;
    for (int a = 0; a < mesh->dim; a++) {
        cells.lo[a] *= mesh->degree;
        cells.hi[a] = cells.hi[a] * mesh->degree + 1;
    }
    return cells;
}

/* A node on a face belongs to the cell above it, if there is one. */
static inline Box mesh_owned_nodes(const Mesh *mesh, Box cells) {
    Box nodes = mesh_closure(mesh, cells);
    FOR_AXES (a) nodes.hi[a] -= cells.hi[a] < mesh->cells[a];
    return nodes;
}

static inline Box mesh_nodes(const Mesh *mesh) {
    return mesh_closure(mesh, mesh_cells(mesh));
}

/* Those of the nodes that no end holds. */
static inline Box mesh_unknowns(const Mesh *mesh, Box nodes) {
    for (int a = 0; a < mesh->dim; a++) {
        nodes.lo[a] = max64(nodes.lo[a], !mesh_is_open(mesh, a, 0));
        nodes.hi[a] = min64(nodes.hi[a], mesh->cells[a] * mesh->degree + mesh_is_open(mesh, a, 1));
    }
    return nodes;
}

static inline Box mesh_owned_unknowns(const Mesh *mesh, Box cells) {
    return mesh_unknowns(mesh, mesh_owned_nodes(mesh, cells));
}

/* A sweep writes the lower nodes of each cell. So the last node before an open end is written by an
 * outer cell, which has no other part. */
static inline Box mesh_with_outer_cells(const Mesh *mesh, Box cells) {
    if (box_is_empty(cells)) return cells;
    FOR_AXES (a) cells.hi[a] += cells.hi[a] == mesh->cells[a] && mesh_is_open(mesh, a, 1);
    return cells;
}

static inline Box mesh_swept_unknowns(const Mesh *mesh, Box cells) {
    Box nodes = mesh_closure(mesh, cells);
    for (int a = 0; a < mesh->dim; a++) nodes.hi[a]--;
    return mesh_unknowns(mesh, nodes);
}

#endif
