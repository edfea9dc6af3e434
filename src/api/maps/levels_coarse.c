#include <math.h>

#include "api/maps/levels.h"
#include "api/maps/parts.h"
#include "base/axis.h"
#include "fem/cell_map.h"
#include "mg/restraint/motions.h"
#include "partition/merging.h"

/* Whole numbers, so that sums are exact. An opening outweighs any contrast. */
static double size_of_jump(double one, double other) {
    double least = fmin(one, other), most = fmax(one, other);
    if (most <= JUMP * least) return 0;
    return least == 0 ? 1000 : ilogb(most / least);
}

/* A foundation counts from where it is as stiff as the plate. */
static void add_jumps(const bh_solver *solver, Box cells, Jumps *jumps) {
    const Mesh *mesh = &solver->mesh;
    double alpha = solver->form.foundation,
           stiff = 100 * bh_unit_foundation(&solver->form, mesh, 0);
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) {
            for (int a = 0; a < 2; a++) {
                const CellCoefficients *own = map_cell(mesh->map, x, y),
                                       *below = map_cell(mesh->map, x - !a, y - a);
                jumps->across[a][a ? y : x] += size_of_jump(own->rigidity, below->rigidity) +
                                               size_of_jump(alpha * own->foundation + stiff,
                                                            alpha * below->foundation + stiff);
            }
        }
    }
}

bh_status bh_take_means(bh_solver *solver, const LevelPlan *plan, Box cells, double *values,
                        bh_error *error) {
    (void)solver, (void)error;
    const Mesh *fine = &plan[-1].mesh;
    const int64_t *across = plan->mesh.axis[0].finer_lines, *up = plan->mesh.axis[1].finer_lines;
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++, values++) {
            double area = 0, rigidity = 0, foundation = 0;
            for (int64_t j = up[y]; j < up[y + 1]; j++) {
                for (int64_t i = across[x]; i < across[x + 1]; i++) {
                    double part = axis_relative_width(&fine->axis[0], i) *
                                  axis_relative_width(&fine->axis[1], j);
                    area += part;
                    rigidity += part * map_cell(fine->map, i, j)->rigidity;
                    foundation += part * map_cell(fine->map, i, j)->foundation;
                }
            }
            values[0] = rigidity / area;
            values[box_volume(cells)] = foundation / area;
        }
    }
    return BH_OK;
}

/* Returns false once there is no coarser mesh. The last one must be free to move to one rank, which
 * the finest is not; so that is always followed by another, if only by itself. */
static bool add_mesh(Store *store, Hierarchy *hierarchy, Jumps *jumps) {
    LevelPlan *plan = &hierarchy->level[hierarchy->levels];
    const Mesh *fine = &plan[-1].mesh;
    int64_t *finer_lines[2];
    double *lines[2];
    for (int a = 0; a < 2; a++) {
        finer_lines[a] = bh_store_host(store, fine->axis[a].cells + 1, sizeof **finer_lines);
        lines[a] = bh_store_host(store, fine->axis[a].cells + 1, sizeof **lines);
    }
    if (store->exhausted) return false;
    *plan = plan[-1];
    bool is_coarser = bh_merge_cells(fine, jumps, finer_lines, lines, &plan->mesh);
    hierarchy->levels += is_coarser || hierarchy->levels == 1;
    return is_coarser;
}

static void inherit_cuts(Store *store, LevelPlan *plan) {
    const Partition *fine = &plan[-1].partition;
    plan->partition = *fine;
    for (int a = 0; a < 2; a++) {
        int64_t *cuts = bh_store_host(store, fine->blocks[a] + 1, sizeof *cuts);
        for (int block = 0; cuts && block <= fine->blocks[a]; block++)
            cuts[block] = axis_line_from(&plan->mesh.axis[a], bh_partition_cut(fine, a, block));
        plan->partition.cuts[a] = cuts;
    }
}

static bh_status agree_on_room(bh_solver *solver, bh_error *error) {
    return bh_team_agree(&solver->team, solver->store.exhausted ? no_room_for_maps(error) : BH_OK,
                         error);
}

static bh_status make_meshes(bh_solver *solver, bh_error *error) {
    Hierarchy *hierarchy = &solver->hierarchy;
    const Axis *axis = solver->mesh.axis;
    Jumps jumps;
    for (int a = 0; a < 2; a++)
        jumps.across[a] = bh_store_host(&solver->store, axis[a].cells + 1, sizeof(double));
    BH_TRY(agree_on_room(solver, error));
    add_jumps(solver, bh_rank_cells(&hierarchy->level->partition, solver->team.rank), &jumps);
    for (int a = 0; a < 2; a++) bh_team_sum(&solver->team, jumps.across[a], (int)axis[a].cells);
    bh_favour_outlines(solver, &jumps);
    while (hierarchy->levels < MAX_LEVELS && add_mesh(&solver->store, hierarchy, &jumps)) {
    }
    BH_TRY(agree_on_room(solver, error));
    if (box_volume(mesh_nodes(&hierarchy->level[hierarchy->levels - 1].mesh)) <= MOST_DIRECT_NODES)
        return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the mesh's cells differ too much in size; grade it less");
}

/* Whether a coarse cell has merged cells whose rigidities differ by much. */
static bool blurs_rigidity(bh_solver *solver, const LevelPlan *plan) {
    const CellMap *fine = plan[-1].mesh.map;
    const int64_t *across = plan->mesh.axis[0].finer_lines, *up = plan->mesh.axis[1].finer_lines;
    Box cells = bh_rank_cells(&plan->inherited, solver->team.rank);
    double blurs = 0;
    for (int64_t y = cells.lo[1]; y < cells.hi[1] && !blurs; y++) {
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) {
            double least = INFINITY, most = 0;
            for (int n = 0; n < 4; n++) {
                double rigidity =
                    map_cell(fine, across[x + n % 2] - n % 2, up[y + n / 2] - n / 2)->rigidity;
                least = rigidity < least ? rigidity : least;
                most = rigidity > most ? rigidity : most;
            }
            if (most > 1.2 * least) blurs = 1;
        }
    }
    bh_team_max(&solver->team, &blurs, 1);
    return blurs > 0;
}

static double nodes_of(const LevelPlan *plan) {
    return (double)box_volume(mesh_nodes(&plan->mesh));
}

/* A second correction makes up for blurred levels below the next, as in a W-cycle. It must be much
 * cheaper than the level itself, and is idle if the next level is solved exactly. An additive
 * smoother cannot damp what it overshoots. */
static void plan_corrections(bh_solver *solver) {
    Hierarchy *hierarchy = &solver->hierarchy;
    solver->mesh.map->is_blurred = blurs_rigidity(solver, hierarchy->level + 1);
    if (solver->options.smoother != BH_SMOOTHER_MVS) return;
    for (int l = 1; l + 2 < hierarchy->levels; l++) {
        LevelPlan *plan = &hierarchy->level[l];
        plan->corrects_twice =
            nodes_of(plan) > 2.8 * nodes_of(plan + 1) && blurs_rigidity(solver, plan + 2);
    }
}

bh_status bh_map_coarser(bh_solver *solver, double gather_below, bh_error *error) {
    Hierarchy *hierarchy = &solver->hierarchy;
    hierarchy->level[0].mesh = solver->mesh;
    bh_derive_faces(&solver->mesh, solver->mesh.map);
    BH_TRY(make_meshes(solver, error));
    for (int l = 1; l < hierarchy->levels; l++) {
        LevelPlan *plan = &hierarchy->level[l];
        inherit_cuts(&solver->store, plan);
        BH_TRY(agree_on_room(solver, error));
        bh_place_level(plan, l + 1 == hierarchy->levels ? INFINITY : gather_below);
        BH_TRY(bh_map_level(solver, plan, bh_take_means, error));
        bh_derive_faces(&plan->mesh, plan->mesh.map);
    }
    plan_corrections(solver);
    return BH_OK;
}
