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

/* On all of this rank's nodes, and on those that each face holds. */
typedef struct {
    wide total, held[FACES];
} Forces;

/* Local. Adds to the unknowns of `target`, in the units of the system's b, and to `forces`. */
bh_status bh_assemble_separable(bh_solver *solver, System *system, const SeparableLoad *load,
                                Vector *target, Forces *forces, bh_error *error);

#endif
