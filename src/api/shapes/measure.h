/* Checks a shape, and measures it. */
#ifndef BH_API_SHAPES_MEASURE_H
#define BH_API_SHAPES_MEASURE_H

#include "api/shapes/ruler.h"
#include "biharm.h"

/* A length, an area or a volume. */
typedef struct {
    wide whole, inside; /* the second is of the part in the box */
} Measure;

bh_status bh_measure_shape(const Mesh *mesh, const bh_shape *shape, Measure *measure,
                           bh_error *error);

/* Collective. Takes the openings out of `inside`, and refuses a shape that lies wholly in them. */
bh_status bh_measure_on_plate(bh_solver *solver, const bh_shape *shape, Measure *measure,
                              bh_error *error);

#endif
