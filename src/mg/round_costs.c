/* Longer rounds save exchanges, but repeat patches and send deeper ghosts. This estimates a step's
 * time on a block in the middle of the level. */
#include <math.h>

#include "mg/rounds.h"

static Box middle_block(const Partition *partition) {
    int64_t block[3];
    FOR_AXES (a) block[a] = partition->blocks[a] / 2;
    return bh_rank_cells(partition, bh_block_rank(partition, block));
}

static double nodes_per_cell(const Mesh *mesh) {
    return pow(mesh_cell_stride(mesh), mesh->dim);
}

/* Of one colour. A node's work grows with the degree, and is 3.5 times as much in 3D. */
static double colour_seconds(const Mesh *mesh, Box patches, Costs costs, Real real) {
    double per_node = costs.smoothed_node * (mesh->degree + 1) / 5 / (mesh->dim == 3 ? 1 : 3.5);
    double nodes = (double)box_volume(patches) * nodes_per_cell(mesh);
    return nodes * per_node * real / FLOAT32 / colour_count(mesh->dim);
}

static double exchange_seconds(Traffic traffic, Box cells, Costs costs, Real real) {
    const Mesh *mesh = traffic.mesh;
    Box ghosted = mesh_grow(mesh, cells, traffic.reach);
    /* In each direction, a group's patches cover all nodes but every other shared one. */
    double of_colours = pow(mesh_cell_stride(mesh) - 0.5 * mesh_shared_nodes(mesh), mesh->dim) /
                        (traffic.whole_group ? 1 : 2);
    double per_cell = traffic.colour == OWNED_NODES ? nodes_per_cell(mesh) : of_colours;
    double values = per_cell * (double)(box_volume(ghosted) - box_volume(cells));
    int64_t neighbours = box_volume(bh_blocks_touching(traffic.from, ghosted)) - 1;
    return costs.exchange + (double)neighbours * costs.message + values * real * costs.byte;
}

/* With half of the other exchanges of a visit, which has two steps. */
static double step_seconds(const LevelPlan *plan, bool before_gathering, Costs costs, Real real) {
    const Mesh *mesh = &plan->mesh;
    Box cells = middle_block(&plan->partition);
    double waiting = exchange_seconds(round_traffic(plan, 0, 0), cells, costs, real);
    double seconds = exchange_seconds(load_traffic(plan, false), cells, costs, real) / 2;
    double of_ghosts = exchange_seconds(ghost_traffic(plan), cells, costs, real) / 2;
    if (before_gathering) seconds += of_ghosts;
    if (!has_deep_ghosts(plan)) {
        seconds += of_ghosts; /* the residual's */
        Box core = mesh_shrink(mesh, cells, uniform_reach(2, 2));
        waiting = fmax(waiting - colour_seconds(mesh, core, costs, real), 0);
    }
    for (int turn = 0; turn < colour_count(mesh->dim); turn++) {
        Box patches = bh_patches_at(plan, cells, &(Smoother){.staggered = true}, turn);
        seconds += colour_seconds(mesh, patches, costs, real) + waiting / plan->round_colours;
    }
    return seconds;
}

/* The finest level keeps thin ghosts, since the vectors of CG would grow with them. Across a
 * periodic end the images of patches have other colours, so they cannot be repeated. */
int bh_cheapest_round(const Hierarchy *hierarchy, int level, Costs costs, Real real) {
    if (level == 0 || mesh_has_periodic_axis(&hierarchy->level[0].mesh)) return 1;
    LevelPlan plan = hierarchy->level[level];
    bool before_gathering = level + 1 < hierarchy->levels && hierarchy->level[level + 1].gathered;
    int cheapest = 1;
    double least = INFINITY;
    for (int colours = 1; colours <= colour_count(plan.mesh.dim); colours *= 2) {
        bh_set_rounds(&plan, colours);
        double seconds = step_seconds(&plan, before_gathering, costs, real);
        /* Long rounds stake much on the network's bandwidth, so they must win clearly. */
        if (seconds < (colours > 2 ? 0.8 : 1) * least) cheapest = colours, least = seconds;
    }
    return cheapest;
}
