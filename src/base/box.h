/* Boxes of cells, vertices or nodes, by global index. A 2D box has the z range [0, 1). */
#ifndef BH_BASE_BOX_H
#define BH_BASE_BOX_H

#include <stdbool.h>
#include <stdint.h>

#define FOR_AXES(a) for (int a = 0; a < 3; a++)

typedef struct {
    int64_t lo[3], hi[3]; /* hi is excluded */
} Box;

/* Disjoint boxes; six make the shell of a box. */
typedef struct {
    int count;
    Box box[6];
} BoxList;

static inline int64_t min64(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t max64(int64_t a, int64_t b) {
    return a > b ? a : b;
}

/* For a >= 0 and b > 0. */
static inline int64_t ceil_div(int64_t a, int64_t b) {
    return (a + b - 1) / b;
}

/* For b > 0. */
static inline int64_t floor_div(int64_t a, int64_t b) {
    return a / b - (a % b < 0);
}

static inline int64_t box_extent(Box box, int axis) {
    return max64(box.hi[axis] - box.lo[axis], 0);
}

static inline int64_t box_volume(Box box) {
    return box_extent(box, 0) * box_extent(box, 1) * box_extent(box, 2);
}

static inline bool box_is_empty(Box box) {
    return !box_extent(box, 0) || !box_extent(box, 1) || !box_extent(box, 2);
}

static inline Box box_intersect(Box box, Box other) {
    FOR_AXES (a) {
        box.lo[a] = max64(box.lo[a], other.lo[a]);
        box.hi[a] = min64(box.hi[a], other.hi[a]);
    }
    return box;
}

static inline BoxList box_list(Box box) {
    BoxList list;
    list.count = !box_is_empty(box);
    list.box[0] = box;
    return list;
}

/* The part of `outer` that is not in `inner`, in slabs that are as long in x as possible. */
static inline BoxList box_shell(Box outer, Box inner) {
    inner = box_intersect(inner, outer);
    if (box_is_empty(inner)) return box_list(outer);
    BoxList list;
    list.count = 0;
    for (int a = 2; a >= 0; a--) {
        Box below = outer, above = outer;
        below.hi[a] = outer.lo[a] = inner.lo[a];
        above.lo[a] = outer.hi[a] = inner.hi[a];
        if (!box_is_empty(below)) list.box[list.count++] = below;
        if (!box_is_empty(above)) list.box[list.count++] = above;
    }
    return list;
}

/* A box cut into tiles of nearly equal size, none longer than `most`. */
typedef struct {
    Box box;
    int64_t along[3], count;
} Tiling;

static inline Tiling box_tiling(Box box, const int64_t most[3]) {
    Tiling tiling = {box, {0, 0, 0}, 1};
    FOR_AXES (a) {
        tiling.along[a] = ceil_div(box_extent(box, a), most[a]);
        tiling.count *= tiling.along[a];
    }
    return tiling;
}

/* Tiles are numbered with z fastest, so that consecutive ones share their z neighbours' data. */
static inline Box box_tile(const Tiling *tiling, int64_t index) {
    static const int order[3] = {2, 0, 1};
    Box tile = tiling->box;
    FOR_AXES (n) {
        int a = order[n];
        int64_t along = tiling->along[a], extent = box_extent(tiling->box, a), i = index % along;
        tile.lo[a] = tiling->box.lo[a] + i * extent / along;
        tile.hi[a] = tiling->box.lo[a] + (i + 1) * extent / along;
        index /= along;
    }
    return tile;
}

#endif
