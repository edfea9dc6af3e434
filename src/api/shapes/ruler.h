/* One direction of a mesh, measured from an anchor. With the anchor on a shape, the shape's size
 * keeps all its digits, however small it is and wherever the box lies. */
#ifndef BH_API_SHAPES_RULER_H
#define BH_API_SHAPES_RULER_H

#include <float.h>
#include <math.h>

#include "base/axis.h"
#include "fem/basis.h"

typedef struct {
    wide lo, hi;
} Interval;

/* Of indices; hi is excluded. */
typedef struct {
    int64_t lo, hi;
} Range;

typedef struct {
    wide start, size;
    int64_t cells;
    const Axis *uneven; /* in the mesh; NULL if its lines are even */
    double anchor;
} Ruler;

static inline Interval interval_between(wide a, wide b) {
    return a < b ? (Interval){a, b} : (Interval){b, a};
}

static inline Interval interval_intersect(Interval a, Interval b) {
    return (Interval){a.lo > b.lo ? a.lo : b.lo, a.hi < b.hi ? a.hi : b.hi};
}

static inline wide interval_length(Interval interval) {
    return interval.hi > interval.lo ? interval.hi - interval.lo : 0;
}

static inline Range range_intersect(Range a, Range b) {
    return (Range){max64(a.lo, b.lo), min64(a.hi, b.hi)};
}

static inline Range box_range(Box box, int axis) {
    return (Range){box.lo[axis], box.hi[axis]};
}

/* Safe for any x, as a cast alone is not. */
static inline int64_t clamped_index(wide x, Range range) {
    return x <= range.lo ? range.lo : x >= range.hi ? range.hi : (int64_t)x;
}

/* How far from a side of the box a coordinate may be that the user meant to be on it. */
static inline double mesh_slack(const Mesh *mesh, int axis) {
    return 2 * DBL_EPSILON * (fabs(mesh->axis[axis].origin) + mesh->axis[axis].size);
}

static inline Ruler ruler_of(const Mesh *mesh, int axis, double anchor) {
    return (Ruler){(wide)mesh->axis[axis].origin - anchor, mesh->axis[axis].size,
                   mesh->axis[axis].cells, mesh->axis[axis].lines ? &mesh->axis[axis] : NULL,
                   anchor};
}

static inline wide ruler_face(const Ruler *ruler, int64_t face) {
    if (ruler->uneven) return (wide)ruler->uneven->lines[face] - ruler->anchor;
    return ruler->start + (wide)face / ruler->cells * ruler->size;
}

static inline Interval ruler_cells(const Ruler *ruler, Range cells) {
    return (Interval){ruler_face(ruler, cells.lo), ruler_face(ruler, cells.hi)};
}

static inline Interval ruler_cell(const Ruler *ruler, int64_t cell) {
    return (Interval){ruler_face(ruler, cell), ruler_face(ruler, cell + 1)};
}

static inline Interval ruler_whole(const Ruler *ruler) {
    return (Interval){ruler->start, ruler_face(ruler, ruler->cells)};
}

/* The cell that holds x, or the nearest one. Beside a face, rounding may choose either side. */
static inline int64_t ruler_cell_at(const Ruler *ruler, wide x) {
    if (ruler->uneven) return axis_cell_at(ruler->uneven, x + ruler->anchor);
    return clamped_index((x - ruler->start) / ruler->size * ruler->cells,
                         (Range){0, ruler->cells - 1});
}

/* The cells that an interval touches, and for rounding's sake their neighbours. */
static inline Range ruler_cells_near(const Ruler *ruler, Interval interval) {
    Range near = {ruler_cell_at(ruler, interval.lo) - 1, ruler_cell_at(ruler, interval.hi) + 2};
    return range_intersect(near, (Range){0, ruler->cells});
}

#endif
