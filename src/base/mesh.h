/* A mesh of Q_k cells on a box, and the index arithmetic on it. */
#ifndef BH_BASE_MESH_H
#define BH_BASE_MESH_H

#include <stddef.h>

#include "base/box.h"

enum { MIN_DEGREE = 2, MAX_DEGREE = 7 };

/* In the order of bh_boundary. The first two hold u; the others are open, and their nodes are
 * unknowns. */
typedef enum { END_CLAMPED, END_SUPPORTED, END_FREE, END_SYMMETRIC, END_PERIODIC } End;

/* One direction. fem/tables.h derives from it a table for each kind of cell and patch on it. */
typedef struct {
    int64_t cells;
    double size, origin;
    End end[2];          /* the lower and the upper */
    const double *lines; /* all cells + 1 coordinates, or NULL if they are even; see base/axis.h */
    const int64_t *finer_lines; /* of a coarse mesh that varies: their indices on the next finer */
} Axis;

typedef struct {
    int dim, degree;
    Axis axis[3]; /* in 2D, the last is one cell of size 1 */
    /* A 2D plate with uneven lines, coefficients per cell or openings. It has kernels and coarse
     * meshes of its own, and at least two cells per direction, or three if that is periodic. */
    bool varies;
    struct CellMap *map; /* its coefficients around this rank's cells; see fem/cell_map.h */
    /* Poisson's element: cells share no nodes, and every node is an unknown. Its lines are even,
     * and its ends count as clamped, which here means that they hold u by terms on their faces. */
    bool discontinuous;
} Mesh;

/* With clamped ends. The arrays have `dim` entries. */
static inline Mesh box_mesh(int dim, int degree, const int64_t cells[], const double size[],
                            const double origin[]) {
    Mesh mesh = {dim, degree, {{1, 1, 0, {END_CLAMPED}, NULL, NULL}}, false, NULL, false};
    mesh.axis[1] = mesh.axis[2] = mesh.axis[0];
    for (int a = 0; a < dim; a++) {
        mesh.axis[a].cells = cells[a];
        mesh.axis[a].size = size[a];
        mesh.axis[a].origin = origin[a];
    }
    return mesh;
}

/* From a cell's first node to the next cell's. */
static inline int mesh_cell_stride(const Mesh *mesh) {
    return mesh->degree + mesh->discontinuous;
}

/* How many nodes two neighbouring cells have in common, along a direction. */
static inline int mesh_shared_nodes(const Mesh *mesh) {
    return !mesh->discontinuous;
}

/* Such a direction goes on beyond both ends, where its cells and nodes are images of its own. So
 * its last node is no unknown, but an image of its first. */
static inline bool mesh_is_periodic(const Mesh *mesh, int axis) {
    return mesh->axis[axis].end[0] == END_PERIODIC;
}

static inline bool mesh_has_periodic_axis(const Mesh *mesh) {
    return mesh_is_periodic(mesh, 0) || mesh_is_periodic(mesh, 1) || mesh_is_periodic(mesh, 2);
}

static inline bool mesh_is_open(const Mesh *mesh, int axis, int end) {
    return mesh->axis[axis].end[end] >= END_FREE;
}

/* Whether the last node is an unknown that no cell lies beyond. */
static inline bool mesh_ends_openly(const Mesh *mesh, int axis, int end) {
    return mesh_is_open(mesh, axis, end) && !mesh_is_periodic(mesh, axis);
}

static inline bool mesh_has_open_end(const Mesh *mesh, int axis) {
    return mesh_is_open(mesh, axis, 0) || mesh_is_open(mesh, axis, 1);
}

static inline bool mesh_has_any_open_end(const Mesh *mesh) {
    return mesh_has_open_end(mesh, 0) || mesh_has_open_end(mesh, 1) || mesh_has_open_end(mesh, 2);
}

/* Whether the end prescribes the slope, by terms on its face. */
static inline bool mesh_holds_slope(const Mesh *mesh, int axis, int end) {
    return mesh->axis[axis].end[end] == END_CLAMPED || mesh->axis[axis].end[end] == END_SYMMETRIC;
}

/* How many cells a box reaches out on each side. */
typedef struct {
    int below[3], above[3];
} Reach;

static inline Reach uniform_reach(int below, int above) {
    Reach reach = {{below, below, below}, {above, above, above}};
    return reach;
}

/* The cells' mean width. */
static inline double mesh_spacing(const Mesh *mesh, int axis) {
    return mesh->axis[axis].size / (double)mesh->axis[axis].cells;
}

static inline Box mesh_cells(const Mesh *mesh) {
    Box all = {{0, 0, 0}, {mesh->axis[0].cells, mesh->axis[1].cells, mesh->axis[2].cells}};
    return all;
}

/* The cells within reach, images included. */
static inline Box mesh_surround(const Mesh *mesh, Box cells, Reach reach) {
    if (box_is_empty(cells)) return cells;
    FOR_AXES (a) {
        cells.lo[a] -= reach.below[a];
        cells.hi[a] += reach.above[a];
        if (mesh_is_periodic(mesh, a)) continue;
        cells.lo[a] = max64(cells.lo[a], 0);
        cells.hi[a] = min64(cells.hi[a], mesh->axis[a].cells);
    }
    return cells;
}

/* The same without images. */
static inline Box mesh_grow(const Mesh *mesh, Box cells, Reach reach) {
    return box_intersect(mesh_surround(mesh, cells, reach), mesh_cells(mesh));
}

/* Moves only the sides that have cells beyond them. */
static inline Box mesh_shrink(const Mesh *mesh, Box cells, Reach reach) {
    FOR_AXES (a) {
        bool periodic = mesh_is_periodic(mesh, a);
        if (periodic || cells.lo[a] > 0) cells.lo[a] += reach.below[a];
        if (periodic || cells.hi[a] < mesh->axis[a].cells) cells.hi[a] -= reach.above[a];
    }
    return cells;
}

/* A cell's index and the count of cells, as a sweep is told them to find the ends. Along a periodic
 * direction they keep it away from both. */
static inline int64_t mesh_swept_cell(const Mesh *mesh, int axis, int64_t cell) {
    return mesh_is_periodic(mesh, axis) ? cell + 3 : cell;
}

static inline int64_t mesh_swept_count(const Mesh *mesh, int axis) {
    return mesh->axis[axis].cells + (mesh_is_periodic(mesh, axis) ? 6 : 0);
}

/* Every node that the cells touch. */
static inline Box mesh_closure(const Mesh *mesh, Box cells) {
    if (box_is_empty(cells)) return cells;
    for (int a = 0; a < mesh->dim; a++) {
        cells.lo[a] *= mesh_cell_stride(mesh);
        cells.hi[a] = cells.hi[a] * mesh_cell_stride(mesh) + mesh_shared_nodes(mesh);
    }
    return cells;
}

/* A node on a face belongs to the cell above it, if there is one. */
static inline Box mesh_owned_nodes(const Mesh *mesh, Box cells) {
    Box nodes = mesh_closure(mesh, cells);
    FOR_AXES (a) nodes.hi[a] -= cells.hi[a] < mesh->axis[a].cells && !mesh->discontinuous;
    return nodes;
}

static inline Box mesh_nodes(const Mesh *mesh) {
    return mesh_closure(mesh, mesh_cells(mesh));
}

/* Those of the nodes that no end holds. */
static inline Box mesh_unknowns(const Mesh *mesh, Box nodes) {
    if (mesh->discontinuous) return box_intersect(nodes, mesh_nodes(mesh));
    for (int a = 0; a < mesh->dim; a++) {
        if (mesh_is_periodic(mesh, a)) continue;
        nodes.lo[a] = max64(nodes.lo[a], !mesh_is_open(mesh, a, 0));
        nodes.hi[a] =
            min64(nodes.hi[a], mesh->axis[a].cells * mesh->degree + mesh_is_open(mesh, a, 1));
    }
    return nodes;
}

/* Those of a box's nodes that are no images. */
static inline Box mesh_originals(const Mesh *mesh, Box nodes) {
    FOR_AXES (a) {
        if (!mesh_is_periodic(mesh, a)) continue;
        nodes.lo[a] = max64(nodes.lo[a], 0);
        nodes.hi[a] = min64(nodes.hi[a], mesh->axis[a].cells * mesh->degree);
    }
    return nodes;
}

static inline Box mesh_owned_unknowns(const Mesh *mesh, Box cells) {
    return mesh_originals(mesh, mesh_unknowns(mesh, mesh_owned_nodes(mesh, cells)));
}

/* A sweep writes the lower nodes of each cell. So the last node before an open end is written by an
 * outer cell, which has no other part. */
static inline Box mesh_with_outer_cells(const Mesh *mesh, Box cells) {
    if (box_is_empty(cells)) return cells;
    FOR_AXES (a) cells.hi[a] += cells.hi[a] == mesh->axis[a].cells && mesh_ends_openly(mesh, a, 1);
    return cells;
}

static inline Box mesh_swept_unknowns(const Mesh *mesh, Box cells) {
    Box nodes = mesh_closure(mesh, cells);
    for (int a = 0; a < mesh->dim; a++) nodes.hi[a] -= mesh_shared_nodes(mesh);
    return mesh_unknowns(mesh, nodes);
}

#endif
