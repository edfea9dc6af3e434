/* A uniform mesh of Q_k cells on a box, and the index arithmetic on it. */
#ifndef BH_BASE_MESH_H
#define BH_BASE_MESH_H

#include "base/box.h"

enum { MIN_DEGREE = 2, MAX_DEGREE = 7 };

typedef struct {
    int dim, degree;
    int64_t cells[3]; /* in 2D, cells[2] and size[2] are 1 */
    double size[3], origin[3];
} Mesh;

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

/* Those of the nodes that are not on the boundary. */
static inline Box mesh_unknowns(const Mesh *mesh, Box nodes) {
    for (int a = 0; a < mesh->dim; a++) {
        nodes.lo[a] = max64(nodes.lo[a], 1);
        nodes.hi[a] = min64(nodes.hi[a], mesh->cells[a] * mesh->degree);
    }
    return nodes;
}

static inline Box mesh_owned_unknowns(const Mesh *mesh, Box cells) {
    return mesh_unknowns(mesh, mesh_owned_nodes(mesh, cells));
}

#endif
