/* Makes the Gauss rule exact for a rough function. In a cell where the rule would fail, the values
 * at its points give way to those of the function's L2 projection on the cell's polynomials. */
#ifndef BH_FEM_PROJECTION_H
#define BH_FEM_PROJECTION_H

#include "fem/window.h"

/* For one field on one mesh. What happens in a cell depends on that cell and the survey alone. */
typedef struct {
    const Survey *survey;
    const Mesh *mesh;
    AdaptiveRule rule;
    int values;                 /* per cell */
    double weight[CELL_VALUES]; /* of the Gauss points; the sum is 1 */
    double evaluations;         /* the limit on work, for all rough windows */
    double rough_share;         /* of the field */
    double rough_windows;       /* about how many */
} Projector;

void bh_make_projector(Projector *projector, const Survey *survey, const Basis *basis,
                       const Mesh *mesh);

/* A cell's width in one direction, in unit coordinates, and how many windows lie along it. */
double bh_unit_width(const Mesh *mesh, int axis, int64_t cell);
int64_t bh_windows_in_cell(const Projector *projector, int axis, int64_t cell);

/* False if the Gauss rule is known to serve all these cells. */
bool bh_needs_projection(const Projector *projector, Box cells);

typedef struct {
    bool is_near_rough, replaced;
    double doubt; /* the error that the limits on work may have left in the field's mean */
} Projected;

/* `values` has the function at the cell's Gauss points, and keeps them if they serve. */
bh_status bh_project_cell(const Projector *projector, Box cell, double *values, Projected *outcome,
                          bh_error *error);

/* The same for a tile's values, as bh_tile_grid() orders them. Adds the doubts of `own` cells,
 * and skips missing ones. */
bh_status bh_project_tile(const Projector *projector, Box cells, Box own, double *values,
                          double *doubt, bh_error *error);

#endif
