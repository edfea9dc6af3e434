/* Vertex patches and their colours. Patch v of a direction covers the cells v - 1 and v. */
#ifndef BH_BASE_PATCHES_H
#define BH_BASE_PATCHES_H

#include "base/mesh.h"

enum { MAX_ZONES = 8, MAX_COLOURS = 16, COLOUR_PERIOD = 4, EVERY_COLOUR = -1 };

/* A direction with one patch calls it the first. The vertex at a free or symmetric end has a half
 * patch, whose outer cell takes no part. */
typedef enum {
    PATCH_FIRST,
    PATCH_MIDDLE,
    PATCH_LAST,
    PATCH_LOWER_HALF,
    PATCH_UPPER_HALF,
    PATCH_KINDS
} PatchKind;

/* A kind per direction, as the digits of a number in base PATCH_KINDS, x last. */
enum { KIND_COMBINATIONS = PATCH_KINDS * PATCH_KINDS * PATCH_KINDS };

/* The patches first + COLOUR_PERIOD * i, for 0 <= i < count. */
typedef struct {
    int64_t first[3], count[3];
} Lattice;

#ifdef __CUDACC__
#define ON_HOST_AND_DEVICE __host__ __device__
#else
#define ON_HOST_AND_DEVICE
#endif

static inline int colour_count(int dim) {
    return 2 << dim;
}

/* A direction of one cell has one patch too, whose second cell lies outside and takes no part. */
static inline int64_t last_patch(int64_t cells) {
    return max64(cells - 1, 1);
}

static inline int kind_combinations(int dim) {
    return dim == 2 ? PATCH_KINDS * PATCH_KINDS : KIND_COMBINATIONS;
}

static inline PatchKind kind_along(int kinds, int axis) {
    for (int a = 0; a < axis; a++) kinds /= PATCH_KINDS;
    return (PatchKind)(kinds % PATCH_KINDS);
}

/* A single cell's patch lies this many nodes lower, so that it takes in all of its unknowns, and a
 * node that is held lies on its rim. */
static inline int patch_shift(const Mesh *mesh, int axis) {
    if (mesh->axis[axis].cells > 1 || !mesh_is_open(mesh, axis, 0)) return 0;
    return mesh_is_open(mesh, axis, 1) ? 1 : mesh->degree;
}

static inline bool has_half_patch(const Mesh *mesh, int axis, int end) {
    return mesh->axis[axis].cells > 1 && mesh_ends_openly(mesh, axis, end);
}

/* Whether a direction has a middle patch at every vertex, and no others. */
static inline bool patches_go_round(const Mesh *mesh, int axis) {
    return mesh->axis[axis].cells > 1 && mesh_is_periodic(mesh, axis);
}

/* The kinds from this one on do not occur along the direction. */
static inline int end_of_kinds(const Mesh *mesh, int axis) {
    if (axis >= mesh->dim) return 1;
    return mesh_ends_openly(mesh, axis, 0) || mesh_ends_openly(mesh, axis, 1) ? PATCH_KINDS
                                                                              : PATCH_LOWER_HALF;
}

typedef struct {
    int64_t lo, hi;
} Vertices;

static inline Vertices patches_of_kind(const Mesh *mesh, int axis, PatchKind kind) {
    int64_t cells = mesh->axis[axis].cells, last = last_patch(cells);
    if (patches_go_round(mesh, axis)) {
        Vertices round = {0, kind == PATCH_MIDDLE ? cells + 1 : 0};
        return round;
    }
    const Vertices all[PATCH_KINDS] = {{1, 2},
                                       {2, max64(last, 2)},
                                       {max64(last, 2), last + 1},
                                       {0, has_half_patch(mesh, axis, 0)},
                                       {cells, cells + has_half_patch(mesh, axis, 1)}};
    return all[kind];
}

static inline Box patches_of_kinds(const Mesh *mesh, int kinds) {
    Box patches = {{0, 0, 0}, {1, 1, 1}};
    for (int a = 0; a < mesh->dim; a++) {
        Vertices vertices = patches_of_kind(mesh, a, kind_along(kinds, a));
        patches.lo[a] = vertices.lo;
        patches.hi[a] = vertices.hi;
    }
    return patches;
}

/* Where a free end lies among a patch's nodes, counted from its lowest; or -1 if it does not. */
static inline int free_node(const Mesh *mesh, int axis, PatchKind kind, int end) {
    Vertices vertices = patches_of_kind(mesh, axis, kind);
    if (mesh->axis[axis].end[end] != END_FREE || vertices.lo >= vertices.hi) return -1;
    int64_t cells = end * mesh->axis[axis].cells - (vertices.lo - 1);
    return cells < 0 || cells > 2 ? -1 : (int)cells * mesh->degree + patch_shift(mesh, axis);
}

/* A patch belongs to its upper cell, or if it has none to its lower one. */
static inline Box patches_of_cells(const Mesh *mesh, Box cells) {
    if (box_is_empty(cells)) return cells;
    for (int a = 0; a < mesh->dim; a++) {
        if (patches_go_round(mesh, a)) continue;
        if (mesh_is_periodic(mesh, a)) cells.hi[a] = 1;
        cells.lo[a] = max64(cells.lo[a], !has_half_patch(mesh, a, 0));
        cells.hi[a] += cells.hi[a] == mesh->axis[a].cells &&
                       (mesh->axis[a].cells == 1 || mesh_is_open(mesh, a, 1));
    }
    return cells;
}

/* Where the colours do not repeat with the period of a direction, patches of one colour would meet
 * across its ends. This many of its first patches are therefore set apart, as its seam. */
static inline int seam_patches(const Mesh *mesh, int axis) {
    int64_t cells = mesh->axis[axis].cells;
    if (!mesh_is_periodic(mesh, axis) || cells <= 2 || cells % COLOUR_PERIOD == 0) return 0;
    return cells % 2 ? 1 : 2;
}

/* A step goes through the colours zone by zone. Bit a of a zone says that it lies in the seam of
 * direction a, so a mesh without seams has only zone 0. */
static inline Box patches_of_zone(const Mesh *mesh, int zone) {
    Box patches = patches_of_cells(mesh, mesh_cells(mesh));
    FOR_AXES (a) {
        int seam = seam_patches(mesh, a);
        if (zone >> a & 1)
            patches.hi[a] = seam;
        else
            patches.lo[a] += seam;
    }
    return patches;
}

static inline bool has_zone(const Mesh *mesh, int zone) {
    return !box_is_empty(patches_of_zone(mesh, zone));
}

/* The parities of v - 1 give the group, colour / 2, and a checkerboard in it gives colour % 2. Bit
 * a of `squares` is the parity of the board's square along direction a. */
static inline Lattice group_lattice(int dim, int group, int squares, Box patches) {
    Lattice lattice = {{0, 0, 0}, {1, 1, box_extent(patches, 2)}};
    for (int a = 0; a < dim; a++) {
        int residue = 1 + (group >> a & 1) + 2 * (squares >> a & 1);
        lattice.first[a] = patches.lo[a] + ((residue - patches.lo[a]) & (COLOUR_PERIOD - 1));
        lattice.count[a] = ceil_div(max64(patches.hi[a] - lattice.first[a], 0), COLOUR_PERIOD);
    }
    return lattice;
}

/* The functions below also take EVERY_COLOUR. */

static inline bool has_colour(int dim, int colour, Box patches) {
    if (colour == EVERY_COLOUR) return !box_is_empty(patches);
    for (int squares = 0; squares < 1 << dim; squares++) {
        if (__builtin_parity((unsigned)squares) != colour % 2) continue;
        Lattice lattice = group_lattice(dim, colour / 2, squares, patches);
        if (lattice.count[0] && lattice.count[1] && lattice.count[2]) return true;
    }
    return false;
}

ON_HOST_AND_DEVICE static inline int colour_step(int colour, int axis) {
    return colour == EVERY_COLOUR ? 1 : axis == 0 ? COLOUR_PERIOD : 2;
}

/* A colour's patches in the order of memory, colour_step() apart: rows in y and z, of at most
 * count[0] patches each from first_in_row() on. */
static inline Lattice colour_rows(int dim, int colour, Box patches) {
    Lattice rows = {{0, 0, 0}, {1, 1, 1}};
    for (int a = 0; a < dim; a++) {
        bool shifted =
            a > 0 && colour != EVERY_COLOUR && ((patches.lo[a] + 1 + (colour >> (a + 1))) & 1);
        rows.first[a] = patches.lo[a] + shifted;
        rows.count[a] = ceil_div(max64(patches.hi[a] - rows.first[a], 0), colour_step(colour, a));
    }
    return rows;
}

ON_HOST_AND_DEVICE static inline int64_t first_in_row(int dim, int colour, int64_t least_x,
                                                      int64_t y, int64_t z) {
    int64_t squares = colour + ((y - 1) >> 1) + (dim == 3 ? (z - 1) >> 1 : 0);
    int64_t residue = 1 + (colour >> 1 & 1) + 2 * (squares & 1);
    return least_x + ((residue - least_x) & (colour_step(colour, 0) - 1));
}

#endif
