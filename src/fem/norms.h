/* Error norms over one tile of cells, whose nodal values are in scratch->nodal. */
#ifndef BH_FEM_NORMS_H
#define BH_FEM_NORMS_H

#include "fem/form.h"
#include "fem/tile.h"

/* Adds to squares[0..order] the squared seminorms of scratch->nodal minus `exact`. */
bh_status bh_integrate_error(const Basis *basis, const Mesh *mesh, Box cells, bh_function exact,
                             int order, TileScratch *scratch, double *squares, bh_error *error);

/* Adds the penalty terms on the faces across one direction: of the slope, or of a discontinuous
 * element's value. The cells include one below `first_owned`, unless that is 0. */
bh_status bh_integrate_jumps(const Basis *basis, const Form *form, const Mesh *mesh, Box cells,
                             int64_t first_owned, int axis, bh_function exact, TileScratch *scratch,
                             double *square, bh_error *error);

#endif
