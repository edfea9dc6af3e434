/* A disc or a segment on a 2D mesh, integrated cell by cell. */
#ifndef BH_API_SHAPES_FIGURE_H
#define BH_API_SHAPES_FIGURE_H

#include "api/shapes/lagrange.h"
#include "biharm.h"

typedef double CellIntegrals[MAX_NODES][MAX_NODES]; /* by the node in y, then in x */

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
                      CellIntegrals integrals);
    union {
        wide radius;
        Segment segment;
    };
};

Figure bh_disc_figure(const Mesh *mesh, const bh_shape *disc);
Figure bh_line_figure(const Mesh *mesh, const bh_shape *line);

static inline void add_outer_product(int count, double weight, const double *in_x,
                                     const double *in_y, CellIntegrals integrals) {
    for (int j = 0; j < count; j++)
        for (int i = 0; i < count; i++) integrals[j][i] += weight * in_y[j] * in_x[i];
}

#endif
