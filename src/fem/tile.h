/* Functions on small tiles of cells, on the host: for loads, probes and error norms. */
#ifndef BH_FEM_TILE_H
#define BH_FEM_TILE_H

#include "biharm.h"
#include "fem/field.h"
#include "fem/sweeps.h"

/* Per direction a tile has at most this many points, and in all at most TILE_VALUES. */
enum { TILE_POINTS = 256, TILE_VALUES = 1 << 17 };

typedef double TileArray[TILE_VALUES + SWEEP_LANES];

typedef struct {
    _Alignas(SWEEP_LANES * sizeof(double)) TileArray nodal, function;
    TileArray swept[3]; /* by the direction of the sweep that wrote it */
    double x[3][TILE_POINTS];
    Texture zones[ZONES_2D * ZONES_2D]; /* for a survey */
} TileScratch;

/* Tiles that stay within the limits above if they grow by a cell, at degree + 2 points a cell. */
Tiling bh_host_tiles(const Mesh *mesh, Box cells);

/* One derivative at a table's points, for a box of cells; and the same at one point of a cell.
 * The Sampling points into the mesh. */
Sampling bh_sample_at(const Tabulation *table, const Mesh *mesh, Box cells, int axis,
                      int derivative);
void bh_weights_at_point(const Basis *basis, const Mesh *mesh, int axis, int64_t cell,
                         wide position, int derivative, double weights[MAX_NODES]);

/* The rule's points in the cells. The grid points into the scratch. */
bh_grid bh_tile_grid(const Mesh *mesh, Box cells, const Quadrature *rule, TileScratch *scratch);

/* Moves such a grid onto the boundary at one end of a direction. */
void bh_flatten_grid(const Mesh *mesh, int axis, int end, bh_grid *grid, TileScratch *scratch);

/* Fills scratch->function. A value that is not finite is an error that names `what`. */
bh_status bh_evaluate(bh_function function, const char *what, int dim, const bh_grid *grid,
                      TileScratch *scratch, bh_error *error);

/* Its two halves, for callers that would notice such a value anyway. */
void bh_evaluate_unchecked(bh_function function, const bh_grid *grid, TileScratch *scratch);
bh_status bh_check_finite(const char *what, int dim, const bh_grid *grid,
                          const TileScratch *scratch, bh_error *error);

/* Their own parts, for values that lie elsewhere. */
void bh_evaluate_into(bh_function function, const bh_grid *grid, double *values);
bh_status bh_refuse_value(const char *what, int dim, const double x[3], double value,
                          bh_error *error);

/* Sets to zero the values in missing cells, of `points` per cell and direction; and the same on a
 * face of the box, 2 * axis + end, that the cells touch. */
void bh_clear_openings(const Mesh *mesh, Box cells, int points, double *values);
void bh_clear_openings_on_face(const Mesh *mesh, Box cells, int face, int points, double *values);

/* scratch->nodal, as the values on the cells' nodes. */
Block bh_nodal_block(const Mesh *mesh, Box cells, const TileScratch *scratch);

/* From scratch->nodal to the samples, and by the transpose from scratch->function to the nodes.
 * Both return an array in the scratch. */
const double *bh_nodes_to_samples(const Sampling sampling[3], TileScratch *scratch);
const double *bh_samples_to_nodes(const Sampling sampling[3], TileScratch *scratch);

#endif
