/* A disc or a segment on a 2D mesh, integrated cell by cell. */
#ifndef BH_API_SHAPES_FIGURE_H
#define BH_API_SHAPES_FIGURE_H

#include "api/shapes/lagrange.h"
#include "biharm.h"
#include "fem/cell_map.h"

typedef double NodeIntegrals[MAX_NODES][MAX_NODES]; /* by the node in y, then in x */

/* Its points have coordinate `major` in `range`, and the other one at offset + slope * that. The
 * slope is at most 1 in size. */
typedef struct {
    int major;
    Interval range;
    wide offset, slope;
} Segment;

/* Coordinates are those of its rulers. */
typedef struct Figure Figure;
struct Figure {
    Ruler ruler[2];
    Interval heights; /* its extent in y */
    /* Its extent in x within a row of cells; lo > hi if it misses the row. */
    Interval (*span)(const Figure *figure, int64_t row);
    /* Adds the integrals of the cell's basis functions over the figure. */
    void (*integrate)(const Figure *figure, const Lagrange *basis, const int64_t cell[2],
                      NodeIntegrals integrals);
    /* For a line along faces of a plate with openings: the step from the cells in which it counts
     * to those that share these faces. */
    int across[2];
    bool straddles; /* a line along inner faces where u may jump: each side gets half */
    union {
        wide radius;
        Segment segment;
    };
};

Figure bh_disc_figure(const Mesh *mesh, const bh_shape *disc);
Figure bh_line_figure(const Mesh *mesh, const bh_shape *line);

static inline Figure figure_of(const Mesh *mesh, const bh_shape *shape) {
    return (shape->kind == BH_SHAPE_DISC ? bh_disc_figure : bh_line_figure)(mesh, shape);
}

/* Those that it may touch. */
static inline Range figure_rows(const Figure *figure) {
    return ruler_cells_near(&figure->ruler[1], figure->heights);
}

static inline Range figure_cells_in_row(const Figure *figure, int64_t row) {
    Interval span = figure->span(figure, row);
    return span.lo > span.hi ? (Range){0, 0} : ruler_cells_near(&figure->ruler[0], span);
}

/* Whether what the figure has in a cell is on the plate. */
static inline bool figure_rests_on(const Figure *figure, const Mesh *mesh, int64_t x, int64_t y) {
    return !cell_is_missing(mesh, x, y) ||
           !cell_is_missing(mesh, x + figure->across[0], y + figure->across[1]);
}

static inline void add_outer_product(int count, double weight, const double *in_x,
                                     const double *in_y, NodeIntegrals integrals) {
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++) integrals[j][i] += weight * in_y[j] * in_x[i];
}

#endif
