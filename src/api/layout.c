/* From the options to the levels and their memory, for a solver and for a plan alike. */
#include "api/solver.h"
#include "mg/restraint/restraint.h"
#include "mg/rounds.h"

Strategy bh_strategy_of(const bh_options *options, bool rough_data) {
    Mesh mesh = bh_mesh_of(options);
    Form form = bh_form_of(options);
    return bh_choose_strategy(options, &mesh, &form, rough_data);
}

/* The data are not known yet, so the coarse levels are there if any data would start from them. */
int bh_count_systems(const bh_options *options, const Hierarchy *hierarchy) {
    Form form = bh_form_of(options);
    Strategy strategy = bh_choose_strategy(options, &hierarchy->level[0].mesh, &form, true);
    return strategy.start == BH_START_COARSE ? hierarchy->levels : 1;
}

/* A level's ghosts must cover those of the finer one, unless a scatter lies between them. */
static void plan_rounds(Hierarchy *hierarchy, Costs costs, Real real) {
    for (int l = 0; l < hierarchy->levels; l++) {
        LevelPlan *plan = &hierarchy->level[l];
        if (partition_block_count(&plan->partition) == 1) return;
        int least = l == 0 || plan->gathered ? 1 : plan[-1].round_colours;
        bh_set_rounds(plan, (int)max64(bh_cheapest_round(hierarchy, l, costs, real), least));
    }
}

bh_status bh_lay_out(const bh_options *options, int ranks, double gather_below,
                     Hierarchy *hierarchy, bh_error *error) {
    const Mesh finest = bh_mesh_of(options), *mesh = &finest;
    double dofs = 1, places = 1;
    int grid[3] = {1, 1, 1};
    for (int a = 0; a < mesh->dim; a++) {
        dofs *= (double)mesh->axis[a].cells * mesh_cell_stride(mesh) + mesh_shared_nodes(mesh);
        places *= grid[a] = options->grid[a];
    }
    if (dofs > 1e17) /* sizes in bytes would overflow */
        return BH_FAIL(error, BH_OUT_OF_MEMORY,
                       "the mesh has %.3g DoFs, more than any memory holds; use fewer cells", dofs);
    if (places == 0)
        bh_choose_grid(mesh, ranks, grid);
    else if (places != ranks)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the grid is for %.0f ranks, but this run has %d; make them equal, or leave "
                       "the grid out",
                       places, ranks);
    bh_plan_hierarchy(mesh, grid, options->gather_below > 0 ? options->gather_below : gather_below,
                      hierarchy);
    if (options->smoother == BH_SMOOTHER_MVS && !mesh->varies)
        plan_rounds(hierarchy, backend_costs(gather_below),
                    bh_strategy_of(options, false).cycle.real);
    return BH_OK;
}

double bh_vector_bytes(const bh_options *options, const Form *form, const Hierarchy *hierarchy,
                       int rank) {
    const LevelPlan *finest = hierarchy->level;
    Cycle cycle = bh_choose_strategy(options, &finest->mesh, form, false).cycle;
    int of_gmres = options->method == BH_METHOD_GMRES ? 2 * options->restart + 1 : 0;
    Box owned = mesh_owned_nodes(&finest->mesh, bh_rank_cells(&finest->partition, rank));
    int systems = bh_count_systems(options, hierarchy);
    return bh_system_bytes(hierarchy, systems, rank) +
           bh_restraint_bytes(hierarchy, systems, rank, form, options->support_count) +
           bh_multigrid_bytes(hierarchy, form, &cycle, rank) +
           (double)box_volume(owned) * of_gmres * FLOAT64;
}

bh_level_info bh_level_info_of(const Cycle *cycle, const Hierarchy *hierarchy, int level) {
    const LevelPlan *plan = &hierarchy->level[level];
    Tally tally = level_tally(hierarchy, cycle->shape, level);
    bh_level_info info = {.steps = tally.visits * cycle->coarse.steps};
    if (level + 1 < hierarchy->levels)
        info = (bh_level_info){.steps = (tally.presmoothings + tally.corrections) *
                                        cycle->smoother.steps,
                               .residuals = tally.residuals,
                               .corrections = tally.corrections};
    FOR_AXES (a) {
        info.cells[a] = plan->mesh.axis[a].cells;
        info.grid[a] = plan->partition.blocks[a];
    }
    return info;
}
