/* Part of biharm.h. Making mesh lines for bh_options.breaks; see docs/meshes.md. All is local. */
#ifndef BIHARM_MESHES_H
#define BIHARM_MESHES_H

/* The mesh lines of one direction. A call that fails leaves them valid, but perhaps changed. */
typedef struct bh_lines bh_lines;

/* Of equal cells, or a copy of cells + 1 rising coordinates. *lines is NULL on failure. */
BH_API bh_status bh_lines_even(double origin, double size, int64_t cells, bh_lines **lines,
                               bh_error *error);
BH_API bh_status bh_lines_given(const double *breaks, int64_t cells, bh_lines **lines,
                                bh_error *error);

/* Accepts NULL. */
BH_API void bh_lines_destroy(bh_lines *lines);

/* For bh_options.cells and .breaks. The pointer lasts until the lines change. */
BH_API int64_t bh_lines_cells(const bh_lines *lines);
BH_API const double *bh_lines_breaks(const bh_lines *lines);

/* Puts a line on each of the coordinates, which may come in any order. A line within a quarter of a
 * cell moves there, unless it was given or asked for itself; otherwise the cell is split. */
BH_API bh_status bh_lines_pass_through(bh_lines *lines, const double *coordinates, int64_t count,
                                       bh_error *error);

/* Puts a line on the coordinate, and halves the cells beside it `layers` times. */
BH_API bh_status bh_lines_refine_at(bh_lines *lines, double coordinate, int layers,
                                    bh_error *error);

/* Halves the first and the last cell `layers` times. */
BH_API bh_status bh_lines_refine_edges(bh_lines *lines, int layers, bh_error *error);

#endif
