/* The meshes of all levels, and where each lives. The meshes depend on the finest alone. */
#ifndef BH_PARTITION_HIERARCHY_H
#define BH_PARTITION_HIERARCHY_H

#include "partition/partition.h"

/* Every level halves a direction, and a direction has at most MAX_CELLS. */
enum { MAX_CELLS = 1 << 30, MAX_LEVELS = 3 * 30 };

typedef struct {
    Mesh mesh;
    Partition partition;
    bool gathered;       /* on fewer ranks than the next finer level */
    Partition inherited; /* that level's cuts: where restriction puts this level's nodes */
    int round_colours;   /* that share an exchange; see mg/rounds.h */
    Reach reach;         /* of the ghosts that the smoother keeps current in x */
    bool corrects_twice; /* since the coarser levels blur the coefficients */
} LevelPlan;

static inline bool has_deep_ghosts(const LevelPlan *plan) {
    return plan->round_colours > 1;
}

typedef struct {
    int levels;
    LevelPlan level[MAX_LEVELS]; /* from fine to coarse */
} Hierarchy;

/* A coarser level of fewer than `gather_below` nodes lives on one rank. Each round is one colour. A
 * mesh that varies gets only its finest level here, since the others depend on its coefficients. */
void bh_plan_hierarchy(const Mesh *finest, const int grid[3], double gather_below,
                       Hierarchy *hierarchy);

LevelPlan bh_plan_finest(const Mesh *mesh, const int grid[3]);

/* Takes a coarse mesh with the finer level's partition, and gathers it if it is too small for that.
 */
void bh_place_level(LevelPlan *plan, double gather_below);

/* What the operator and a patch read around a rank's cells. */
static inline Reach stencil_reach(void) {
    return uniform_reach(2, 1);
}

static inline Reach widened(Reach reach, int below, int above) {
    FOR_AXES (a) reach.below[a] += below, reach.above[a] += above;
    return reach;
}

static inline Reach reach_of_both(Reach reach, Reach other) {
    FOR_AXES (a) {
        reach.below[a] = (int)max64(reach.below[a], other.below[a]);
        reach.above[a] = (int)max64(reach.above[a], other.above[a]);
    }
    return reach;
}

/* What restriction reads of the fine level. */
Reach bh_restriction_reach(const Mesh *fine, const Mesh *coarse);

/* What prolongation to a rank's own nodes reads: a cell below, where a cut lies inside it. */
Reach bh_prolongation_reach(const LevelPlan *coarse);

/* The nodes that a vector stores whose ghosts have this reach. Transfers touch one more cell above.
 */
Box bh_stored_nodes(const Mesh *mesh, Box cells, Reach reach);

/* The same for the stencil's reach. */
Box bh_ghosted_nodes(const Mesh *mesh, Box cells);

#endif
