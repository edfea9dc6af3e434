/* Part of biharm.h. The solution on a grid of points. */
#ifndef BIHARM_SAMPLING_H
#define BIHARM_SAMPLING_H

/* Collective. Gives every rank a quantity at all of the grid's points, with x fastest, in an array
 * on the host. As for a probe, the points lie in the box, and between cells a derivative is their
 * mean. Coordinates may be uneven but must not fall; the grid's normal and derivative are not used.
 * A point inside an opening gets NaN.
 *
 * The call allocates nothing, and a value does not depend on the other points. So a grid that is
 * too big for one rank can be taken in slabs, each with a part of the coordinates. */
BH_API bh_status bh_sample(bh_solver *solver, bh_quantity quantity, const bh_grid *grid,
                           double *values, bh_error *error);

#endif
