#include "mg/rounds.h"

/* In the staggered order the first half of a step already covers all nodes but some vertices. */
int bh_colour_at(int dim, const Smoother *smoother, int turn) {
    static const int groups[] = {0, 3, 5, 6, 1, 2, 4, 7};
    if (smoother->backwards) turn = colour_count(dim) - 1 - turn;
    return smoother->staggered && dim == 3 ? 2 * groups[turn / 2] + turn % 2 : turn;
}

/* A patch reads what patches up to two away have written; along a direction in which their groups
 * differ, the distance is odd. */
int bh_colour_distance(int dim, const Smoother *smoother, int turn, int axis) {
    int differing = (bh_colour_at(dim, smoother, turn - 1) ^ bh_colour_at(dim, smoother, turn)) / 2;
    return differing >> axis & 1 ? 1 : 2;
}

/* How far a rank's patches at this turn go beyond its own. */
static Reach repetition(const LevelPlan *plan, const Smoother *smoother, int turn) {
    int dim = plan->mesh.dim;
    /* A rank that sends its own nodes must finish them, and so needs the patches on its upper
     * faces. */
    Reach reach = uniform_reach(0, !sends_patches(plan));
    for (int next = turn + 1; next % plan->round_colours; next++) {
        for (int a = 0; a < dim; a++) {
            int distance = bh_colour_distance(dim, smoother, next, a);
            reach.below[a] += distance;
            reach.above[a] += distance;
        }
    }
    return reach;
}

Box bh_patches_at(const LevelPlan *plan, Box cells, const Smoother *smoother, int turn) {
    const Mesh *mesh = &plan->mesh;
    return patches_of_cells(mesh, mesh_surround(mesh, cells, repetition(plan, smoother, turn)));
}

/* The data choose the order, long after the ghosts. Backwards, the rounds reach just as far. */
void bh_set_rounds(LevelPlan *plan, int colours) {
    plan->round_colours = colours;
    plan->reach = stencil_reach();
    for (int staggered = 0; staggered < 2; staggered++) {
        for (int turn = 0; turn < colour_count(plan->mesh.dim); turn += colours) {
            Reach patches = repetition(plan, &(Smoother){.staggered = staggered}, turn);
            plan->reach = reach_of_both(plan->reach, widened(patches, 2, 1));
        }
    }
}
