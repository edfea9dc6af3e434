/* What a cycle does on each level. The solver, its plan and its count of work all read it here. */
#ifndef BH_MG_CYCLE_H
#define BH_MG_CYCLE_H

#include "backend/vector.h"
#include "biharm.h"
#include "partition/hierarchy.h"

typedef struct {
    bh_smoother kind;
    int steps;
    double omega;
    bool staggered; /* in 3D, the colours whose parities have an even sum go first */
    bool backwards; /* takes the colours in reverse */
} Smoother;

/* On fine meshes the coarse levels limit the V-cycle, not the smoother. The lean cycle therefore
 * saves pre-smoothing at its top, and spends some of that further down. The V-cycle is all zeros.
 */
typedef struct {
    int unsmoothed_levels; /* from the top, that skip their pre-smoothing */
    bool corrects_twice;   /* on the level below the top */
    bool symmetric;        /* smooths backwards after a correction */
} Shape;

typedef struct {
    Real real;
    bh_local_solver local_solver;
    Smoother smoother, coarse; /* the second is the coarse solver */
    Shape shape;
    bool rounding_shows;    /* in the energy of a whole solution that the cycle gives */
    bool lacks_compression; /* that the systems have */
    double shortfall;       /* an error can be about this many times its correction; at least 1 */
} Cycle;

static inline bool is_lean(Shape shape) {
    return shape.unsmoothed_levels > 0;
}

/* `depth` counts the levels below the cycle's top. Each correction is followed by smoothing. A
 * second one can overshoot, so the symmetric cycle, which must be definite, does without. */
static inline int corrections(const LevelPlan *plan, Shape shape, int depth) {
    bool of_level = plan->corrects_twice && depth > 0 && !shape.symmetric;
    return of_level || (shape.corrects_twice && depth == 1) ? 2 : 1;
}

static inline bool presmooths(Shape shape, int depth) {
    return depth >= shape.unsmoothed_levels;
}

/* The one exchange of b with which a visit to a level begins. A gather brings what patches read. */
typedef enum { NO_LOAD_HALO, FOR_PATCHES, FOR_RESTRICTION_TOO } LoadHalo;

static inline LoadHalo load_halo(const LevelPlan *plan, Shape shape, int depth) {
    if (!presmooths(shape, depth) && !has_deep_ghosts(plan)) return FOR_RESTRICTION_TOO;
    return plan->gathered && depth > 0 ? NO_LOAD_HALO : FOR_PATCHES;
}

/* How often one cycle does each thing on a level. Smoothing follows each of its corrections. */
typedef struct {
    int visits, presmoothings, corrections, residuals;
} Tally;

static inline Tally level_tally(const Hierarchy *hierarchy, Shape shape, int depth) {
    const LevelPlan *plan = hierarchy->level;
    int visits = 1;
    for (int above = 0; above < depth; above++) visits *= corrections(plan++, shape, above);
    int before = visits * presmooths(shape, depth),
        after = visits * corrections(plan, shape, depth);
    return (Tally){visits, before, after, .residuals = after - (visits - before)};
}

#endif
