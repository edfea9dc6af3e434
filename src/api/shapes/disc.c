/* A cell that the circle cuts is integrated in slices at x = r sin(angle), each exactly in y.
 * Between the angles at which the circle crosses the cell's sides, the slices' integral is a
 * trigonometric polynomial in the angle, of degree 2k + 2. */
#include "api/shapes/figure.h"

/* On an arc of this length, Gauss's 16 points leave less than 1e-19 of such a polynomial. */
#define LONGEST_ARC (M_PI / 4)
enum { GAUSS_PAIRS = 8 };
static const struct {
    wide point, weight; /* on [-1, 1]; the others are their mirror images */
} gauss[GAUSS_PAIRS] = {
    {0.0950125098376374401853L, 0.189450610455068496285L},
    {0.28160355077925891323L, 0.182603415044923588867L},
    {0.458016777657227386342L, 0.169156519395002538189L},
    {0.617876244402643748447L, 0.149595988816576732082L},
    {0.755404408355003033895L, 0.124628971255533872052L},
    {0.86563120238783174388L, 0.0951585116824927848099L},
    {0.944575023073232576078L, 0.0622535239386478928628L},
    {0.989400934991649932596L, 0.0271524594117540948518L},
};

typedef struct {
    const Lagrange *basis;
    wide radius;
    Interval x, y;
} CutCell;

/* The least and the greatest distance from the centre, in one direction. */
static Interval distances(Interval side) {
    Interval ends = interval_between(fabsl(side.lo), fabsl(side.hi));
    return (Interval){side.lo < 0 && side.hi > 0 ? 0 : ends.lo, ends.hi};
}

static wide half_chord(wide radius, wide distance) {
    return fabsl(distance) < radius ? sqrtl(radius - distance) * sqrtl(radius + distance) : 0;
}

static void add_slice(const CutCell *cell, wide angle, wide weight, NodeIntegrals integrals) {
    wide half = cell->radius * cosl(angle); /* which is also dx / d(angle) */
    Interval slice = interval_intersect(cell->y, (Interval){-half, half});
    double in_x[MAX_NODES], in_y[MAX_NODES] = {0};
    bh_lagrange_at(cell->basis, cell->x, cell->radius * sinl(angle), in_x);
    bh_lagrange_integrate(cell->basis, cell->y, slice, 1, 1, in_y);
    add_outer_product(cell->basis->count, (double)(weight * half), in_x, in_y, integrals);
}

static void add_slices(const CutCell *cell, Interval angles, NodeIntegrals integrals) {
    int arcs = (int)ceill(interval_length(angles) / LONGEST_ARC);
    for (int arc = 0; arc < arcs; arc++) {
        wide half = interval_length(angles) / (2 * arcs), middle = angles.lo + (2 * arc + 1) * half;
        for (int q = 0; q < GAUSS_PAIRS; q++) {
            add_slice(cell, middle - half * gauss[q].point, half * gauss[q].weight, integrals);
            add_slice(cell, middle + half * gauss[q].point, half * gauss[q].weight, integrals);
        }
    }
}

/* The circle crosses the lines of the cell's lower and upper sides at the angles `far` and `near`,
 * and at their negatives. Beyond `outer`, slices miss the cell. */
static void integrate_cut_cell(const CutCell *cell, NodeIntegrals integrals) {
    wide r = cell->radius;
    Interval within = {atan2l(cell->x.lo, half_chord(r, cell->x.lo)),
                       atan2l(cell->x.hi, half_chord(r, cell->x.hi))};
    Interval crossings = interval_between(atan2l(half_chord(r, cell->y.lo), fabsl(cell->y.lo)),
                                          atan2l(half_chord(r, cell->y.hi), fabsl(cell->y.hi)));
    wide far = crossings.lo, near = crossings.hi;
    wide outer = distances(cell->y).lo > 0 ? near : atan2l(1, 0);
    wide breaks[] = {-outer, -near, -far, far, near, outer};
    for (int n = 0; n < 5; n++)
        add_slices(cell, interval_intersect(within, (Interval){breaks[n], breaks[n + 1]}),
                   integrals);
}

static bool is_inside(wide radius, wide x, wide y) {
    x /= radius;
    y /= radius;
    return x * x + y * y < 1;
}

static void integrate(const Figure *disc, const Lagrange *basis, const int64_t index[2],
                      NodeIntegrals integrals) {
    CutCell cell = {basis, disc->radius, ruler_cell(&disc->ruler[0], index[0]),
                    ruler_cell(&disc->ruler[1], index[1])};
    Interval x = distances(cell.x), y = distances(cell.y);
    if (is_inside(disc->radius, x.hi, y.hi)) {
        wide area = interval_length(cell.x) * interval_length(cell.y);
        add_outer_product(basis->count, (double)area, basis->mean, basis->mean, integrals);
    } else if (is_inside(disc->radius, x.lo, y.lo)) {
        integrate_cut_cell(&cell, integrals);
    }
}

static Interval span(const Figure *disc, int64_t row) {
    wide half = half_chord(disc->radius, distances(ruler_cell(&disc->ruler[1], row)).lo);
    return half > 0 ? (Interval){-half, half} : (Interval){1, 0};
}

Figure bh_disc_figure(const Mesh *mesh, const bh_shape *disc) {
    return (Figure){{ruler_of(mesh, 0, disc->centre[0]), ruler_of(mesh, 1, disc->centre[1])},
                    {-disc->radius, disc->radius},
                    span,
                    integrate,
                    .radius = disc->radius};
}
