/* What a cycle does on each level. The solver, its plan and its count of work all read it here. */
#ifndef BH_MG_CYCLE_H
#define BH_MG_CYCLE_H

#include "backend/vector.h"
#include "biharm.h"

typedef struct {
    bh_smoother kind;
    int steps;
    double omega;
    bool staggered; /* in 3D, the groups of colours with even vertices go first */
} Smoother;

/* On fine meshes the coarse levels limit the V-cycle, not the smoother. The lean cycle therefore
 * saves the pre-smoothing of its top level, and spends some of that one level down. */
typedef struct {
    bool skips_presmoothing, corrects_twice; /* the V-cycle does neither */
} Shape;

typedef struct {
    Real real;
    bh_local_solver local_solver;
    Smoother smoother, coarse; /* the second is the coarse solver */
    Shape shape;
} Cycle;

/* `depth` counts the levels below the cycle's top. */
static inline bool presmooths(Shape shape, int depth) {
    return !shape.skips_presmoothing || depth > 0;
}

/* Each coarse correction is followed by smoothing. */
static inline int corrections(Shape shape, int depth) {
    return shape.corrects_twice && depth == 1 ? 2 : 1;
}

static inline int visits(Shape shape, int depth) {
    int count = 1;
    for (int above = 0; above < depth; above++) count *= corrections(shape, above);
    return count;
}

#endif
