#include "partition/hierarchy.h"

#include <math.h>

/* One patch covers two cells between ends that are held, but only one cell at an open end. */
static bool needs_coarsening(const Mesh *mesh, int axis) {
    return mesh->axis[axis].cells > (mesh_has_open_end(mesh, axis) ? 1 : 2);
}

/* Halves the directions whose cells are nearly the thinnest, so that stretched cells become
 * squares. An odd count is rounded up, which gives a mesh that is not nested in the finer one.
 * Returns false once a single patch covers the mesh. */
static bool coarsen(Mesh *mesh) {
    double thinnest = INFINITY;
    FOR_AXES (a)
        if (needs_coarsening(mesh, a)) thinnest = fmin(thinnest, mesh_spacing(mesh, a));
    FOR_AXES (a)
        if (needs_coarsening(mesh, a) && mesh_spacing(mesh, a) < 1.5 * thinnest)
            mesh->axis[a].cells = coarser_count(mesh->axis[a].cells);
    return isfinite(thinnest);
}

static bool has_thin_blocks(const Partition *partition) {
    FOR_AXES (a)
        for (int b = 0; partition->blocks[a] > 1 && b < partition->blocks[a]; b++)
            if (bh_partition_cut(partition, a, b + 1) - bh_partition_cut(partition, a, b) <
                MIN_BLOCK_CELLS)
                return true;
    return false;
}

static double nodes_per_block(const Mesh *mesh, const Partition *partition) {
    return (double)box_volume(mesh_nodes(mesh)) / partition_block_count(partition);
}

/* Merges blocks until they are large enough to be coarsened once more where they are. */
static Partition gather(const Mesh *mesh, const Partition *inherited, double least_block) {
    Partition merged = bh_partition(mesh, inherited->blocks, inherited->ranks);
    while (partition_block_count(&merged) > 1 &&
           nodes_per_block(mesh, &merged) < least_block * (1 << mesh->dim)) {
        int thinnest = 0;
        double least = INFINITY;
        FOR_AXES (a) {
            double cells = (double)mesh->axis[a].cells / merged.blocks[a];
            if (merged.blocks[a] > 1 && cells < least) thinnest = a, least = cells;
        }
        merged.blocks[thinnest] = (merged.blocks[thinnest] + 1) / 2;
    }
    return merged;
}

LevelPlan bh_plan_finest(const Mesh *mesh, const int grid[3]) {
    LevelPlan plan = {.mesh = *mesh,
                      .partition = bh_partition(mesh, grid, grid),
                      .round_colours = 1,
                      .reach = stencil_reach()};
    plan.inherited = plan.partition;
    return plan;
}

void bh_place_level(LevelPlan *plan, double gather_below) {
    /* Tiny blocks merge earlier, in stages, so that no rank receives from very many others. */
    double least_block = fmin(1000, gather_below / 8);
    FOR_AXES (a) plan->partition.cells[a] = plan->mesh.axis[a].cells;
    plan->inherited = plan->partition;
    bool small = (double)box_volume(mesh_nodes(&plan->mesh)) < gather_below;
    plan->gathered = partition_block_count(&plan->partition) > 1 &&
                     (small || has_thin_blocks(&plan->partition) ||
                      nodes_per_block(&plan->mesh, &plan->partition) < least_block);
    if (plan->gathered)
        plan->partition = gather(&plan->mesh, &plan->inherited, small ? INFINITY : least_block);
}

void bh_plan_hierarchy(const Mesh *finest, const int grid[3], double gather_below,
                       Hierarchy *hierarchy) {
    LevelPlan plan = bh_plan_finest(finest, grid);
    hierarchy->levels = 0;
    hierarchy->level[hierarchy->levels++] = plan;
    while (!finest->varies && coarsen(&plan.mesh)) {
        bh_place_level(&plan, gather_below);
        hierarchy->level[hierarchy->levels++] = plan;
    }
}

Reach bh_restriction_reach(const Mesh *fine, const Mesh *coarse) {
    Reach reach = uniform_reach(0, 0);
    FOR_AXES (a) {
        bool coarsened = coarse->axis[a].cells < fine->axis[a].cells;
        reach.below[a] = coarsened ? 2 : 1;
        reach.above[a] = coarsened ? 1 + (int)(fine->axis[a].cells % 2) : 0;
    }
    return reach;
}

Reach bh_prolongation_reach(const LevelPlan *coarse) {
    const Partition *fine = &coarse[-1].partition;
    Reach reach = uniform_reach(0, 0);
    FOR_AXES (a)
        for (int b = 1; b < fine->blocks[a] && !reach.below[a]; b++)
            reach.below[a] =
                bh_partition_cut(fine, a, b) * coarse->mesh.axis[a].cells % fine->cells[a] != 0 ||
                coarse->mesh.varies;
    return reach;
}

Box bh_stored_nodes(const Mesh *mesh, Box cells, Reach reach) {
    /* These kernels see no ends, only cells without coefficients. */
    if (mesh->varies && !box_is_empty(cells)) {
        for (int a = 0; a < 2; a++)
            cells.lo[a] -= reach.below[a], cells.hi[a] += reach.above[a] + 1;
        return mesh_closure(mesh, cells);
    }
    cells = mesh_surround(mesh, cells, widened(reach, 0, 1));
    if (box_is_empty(cells)) return cells;
    for (int a = 0; a < mesh->dim; a++) { /* room for the patches' outer cells */
        if (mesh_is_periodic(mesh, a)) continue;
        cells.lo[a] -= cells.lo[a] == 0 && mesh_is_open(mesh, a, 0);
        cells.hi[a] += cells.hi[a] == mesh->axis[a].cells &&
                       (mesh->axis[a].cells == 1 || mesh_is_open(mesh, a, 1));
    }
    Box nodes = mesh_closure(mesh, cells);
    /* Planes whose size is a power of two would meet in the same cache sets. */
    nodes.hi[1] += mesh->discontinuous && mesh->dim == 3;
    return nodes;
}

Box bh_ghosted_nodes(const Mesh *mesh, Box cells) {
    return bh_stored_nodes(mesh, cells, stencil_reach());
}
