/* Assembles a load that is given by values on the tensor product of one profile per direction. */
#ifndef BH_API_SHAPES_SEPARABLE_H
#define BH_API_SHAPES_SEPARABLE_H

#include "api/shapes/band.h"
#include "api/solver.h"

typedef struct {
    Profile profile[3];
    /* Fills a window of at most TILE_VALUES values. */
    bh_status (*read)(const void *source, const bh_block *window, double *values, bh_error *error);
    const void *source;
} SeparableLoad;

/* Local. Adds to the unknowns of `target`, in the units of the system's b. Unless `force` is NULL,
 * it receives the force on this rank's nodes, those on the boundary included. */
bh_status bh_assemble_separable(bh_solver *solver, System *system, const SeparableLoad *load,
                                Vector *target, double *force, bh_error *error);

#endif
