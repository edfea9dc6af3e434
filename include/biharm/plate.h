/* Part of biharm.h. The plate as the solver sees it: a rigidity and a foundation per cell. */
#ifndef BIHARM_PLATE_H
#define BIHARM_PLATE_H

/* Ranges are the least and the greatest over the cells that are not in an opening. */
typedef struct {
    int varies; /* it has mesh lines of its own, a map or an opening */
    double rigidity[2], foundation[2];
    double width[3][2]; /* of all cells, per direction */
    int64_t missing_cells;
} bh_plate;

/* Local. The pointer lives as long as the solver. */
BH_API const bh_plate *bh_get_plate(const bh_solver *solver);

/* Local. The coordinate of a mesh line, from 0 to the number of cells. */
BH_API double bh_get_line(const bh_solver *solver, int axis, int64_t line);

/* Local. This rank's cells. The ranks' blocks tile the mesh; some may be empty. */
BH_API bh_block bh_get_cells(const bh_solver *solver);

/* Local. Copies D and α on a part of this rank's cells, or on all of them if part is NULL, with x
 * fastest. Both are NaN in an opening. The arrays are on the host, and either may be NULL. */
BH_API bh_status bh_get_coefficients(const bh_solver *solver, const bh_block *part,
                                     double *rigidity, double *foundation, bh_error *error);

#endif
