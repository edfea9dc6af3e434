/* The mesh's faces cut a segment into pieces, one per cell, on which the basis functions are
 * polynomials of degree 2k. Neighbours compute the same cut, so that no piece counts twice. */
#include "api/shapes/figure.h"
#include "api/solver.h"

static const Interval nowhere = {1, 0};

/* The range of the major coordinate in which the segment is in one row or column of cells. A
 * segment along a face is in the cell above it, if there is one, or straddles both. */
static Interval piece_in(const Figure *line, int axis, int64_t cell) {
    const Segment *segment = &line->segment;
    Interval side = ruler_cell(&line->ruler[axis], cell);
    if (axis == segment->major) return interval_intersect(segment->range, side);
    side = (Interval){side.lo - segment->offset, side.hi - segment->offset};
    if (segment->slope != 0)
        return interval_intersect(
            segment->range, interval_between(side.lo / segment->slope, side.hi / segment->slope));
    bool has_top = line->straddles || cell + 1 == line->ruler[axis].cells;
    return side.lo <= 0 && (side.hi > 0 || (has_top && side.hi == 0)) ? segment->range : nowhere;
}

static wide coordinate(const Segment *segment, int axis, wide along) {
    return axis == segment->major ? along : segment->offset + segment->slope * along;
}

static Interval extent(const Segment *segment, int axis, Interval piece) {
    return interval_between(coordinate(segment, axis, piece.lo),
                            coordinate(segment, axis, piece.hi));
}

static Interval span(const Figure *line, int64_t row) {
    Interval piece = piece_in(line, 1, row);
    return interval_length(piece) > 0 ? extent(&line->segment, 0, piece) : nowhere;
}

static void integrate(const Figure *line, const Lagrange *basis, const int64_t cell[2],
                      NodeIntegrals integrals) {
    const Segment *segment = &line->segment;
    Interval piece = interval_intersect(piece_in(line, 0, cell[0]), piece_in(line, 1, cell[1]));
    wide run = interval_length(piece), length = run * sqrtl(1 + segment->slope * segment->slope);
    if (line->straddles) length /= 2;
    for (int q = 0; run > 0 && q < basis->count; q++) {
        double values[2][MAX_NODES];
        for (int a = 0; a < 2; a++)
            bh_lagrange_at(basis, ruler_cell(&line->ruler[a], cell[a]),
                           coordinate(segment, a, piece.lo + basis->point[q] * run), values[a]);
        add_outer_product(basis->count, (double)(basis->weight[q] * length), values[0], values[1],
                          integrals);
    }
}

/* A coordinate that only rounding puts outside the box is on its side. */
static wide snap(wide x, Interval box, double slack) {
    if (x < box.lo && x >= box.lo - slack) return box.lo;
    return x > box.hi && x <= box.hi + slack ? box.hi : x;
}

/* A line that only rounding keeps off a mesh line goes onto it, since it may be an opening's edge,
 * or u may jump there. */
static void align(const Mesh *mesh, int axis, wide *from, wide *to, Figure *line) {
    const Ruler *ruler = &line->ruler[axis];
    int64_t face = ruler_cell_at(ruler, *from);
    face += *from - ruler_face(ruler, face) > ruler_face(ruler, face + 1) - *from;
    wide at = ruler_face(ruler, face);
    if (fmaxl(fabsl(*from - at), fabsl(*to - at)) > bh_edge_slack(mesh, axis)) return;
    *from = *to = at;
    line->across[axis] = face < ruler->cells ? -1 : 1;
    line->straddles = mesh->discontinuous && face > 0 && face < ruler->cells;
}

Figure bh_line_figure(const Mesh *mesh, const bh_shape *line) {
    Figure figure = {.span = span, .integrate = integrate};
    wide from[2], to[2];
    for (int a = 0; a < 2; a++) {
        double anchor = fmin(fmax(line->from[a], mesh->axis[a].origin),
                             mesh->axis[a].origin + mesh->axis[a].size);
        figure.ruler[a] = ruler_of(mesh, a, anchor);
        Interval box = ruler_whole(&figure.ruler[a]);
        from[a] = snap((wide)line->from[a] - anchor, box, mesh_slack(mesh, a));
        to[a] = snap((wide)line->to[a] - anchor, box, mesh_slack(mesh, a));
    }
    int major = fabsl(to[1] - from[1]) > fabsl(to[0] - from[0]), minor = 1 - major;
    if (mesh_has_openings(mesh) || mesh->discontinuous)
        align(mesh, minor, from + minor, to + minor, &figure);
    wide run = to[major] - from[major], slope = run != 0 ? (to[minor] - from[minor]) / run : 0;
    const wide *nearer = fabsl(from[major]) < fabsl(to[major]) ? from : to;
    figure.segment = (Segment){major, interval_between(from[major], to[major]),
                               nearer[minor] - slope * nearer[major], slope};
    figure.heights = interval_between(from[1], to[1]);
    return figure;
}
