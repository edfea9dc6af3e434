#include <math.h>
#include <stdlib.h>

#include "api/solver.h"
#include "backend/traits.h"
#include "fem/poisson_tables.h"
#include "fem/tables.h"
#include "mg/rounds.h"
#include "partition/census.h"

struct bh_plan {
    bh_options options;
    Hierarchy hierarchy;
    Cycle cycle;
    bh_plan_info info;
    bh_level_info levels[MAX_LEVELS];
    bh_traffic halo[MAX_LEVELS], gather[MAX_LEVELS];
    bh_smoothing smoothing[MAX_LEVELS];
    int64_t region_bytes;
};

/* Of the blocks that store the most, the one nearest the middle. */
static int heaviest_rank(const Partition *partition, int64_t *largest_block) {
    int64_t block[3] = {0};
    *largest_block = 1;
    FOR_AXES (a) {
        int64_t blocks = partition->blocks[a], longest = 0, most = -1;
        for (int64_t b = 0; b < blocks; b++) {
            int64_t cells =
                bh_partition_cut(partition, a, b + 1) - bh_partition_cut(partition, a, b);
            int64_t stored = cells + 2 * (b > 0) + 2 * (b < blocks - 1);
            if (stored > most || (stored == most && 2 * b <= blocks)) most = stored, block[a] = b;
            longest = max64(longest, cells);
        }
        *largest_block *= longest;
    }
    return bh_block_rank(partition, block);
}

static MessageList sizes_of(const Traffic *traffic, int rank, Direction direction) {
    MessageList list = {0};
    bh_list_messages(traffic, rank, direction, &list);
    return list;
}

/* A traffic with a colour stands for all colours or groups. */
static void count(bh_plan *plan, bh_traffic *total, Traffic traffic, Real real, int times,
                  int rank) {
    bool coloured = traffic.colour != OWNED_NODES;
    Census census = bh_census(traffic, coloured);
    if (census.messages == 0) return;
    total->messages += times * census.messages;
    total->bytes += times * census.values * real;
    for (int n = 0; n < (coloured ? colour_count(traffic.mesh->dim) : 1);
         n += 1 + traffic.whole_group) {
        if (coloured) traffic.colour = n;
        MessageList out = sizes_of(&traffic, rank, SENDING),
                    in = sizes_of(&traffic, rank, RECEIVING);
        total->rank_bytes += times * max64(out.carried, in.carried) * real;
        total->rank_messages += times * max64(out.messages, in.messages);
        total->exchanges += times;
        plan->region_bytes += (out.regions + in.regions) * (int64_t)sizeof(Region);
    }
}

static bh_smoothing smoothing_of(const LevelPlan *level, const Smoother *smoother, int rank) {
    const Mesh *mesh = &level->mesh;
    Box cells = bh_rank_cells(&level->partition, rank);
    double colours = colour_count(mesh->dim), patches = 0;
    if (smoother->kind != BH_SMOOTHER_MVS) cells = mesh_surround(mesh, cells, uniform_reach(0, 1));
    for (int turn = 0; turn < colours; turn++)
        patches += (double)box_volume(bh_patches_at(level, cells, smoother, turn)) / colours;
    return (bh_smoothing){smoother->kind == BH_SMOOTHER_MVS ? level->round_colours : (int)colours,
                          llround(patches)};
}

/* The exchanges of b and of the residual. */
static void count_loads(bh_plan *plan, int l, int rank) {
    const LevelPlan *level = &plan->hierarchy.level[l];
    const Cycle *cycle = &plan->cycle;
    bh_traffic *halo = &plan->halo[l];
    bool additive = cycle->smoother.kind != BH_SMOOTHER_MVS;
    Tally tally = level_tally(&plan->hierarchy, cycle->shape, l);
    LoadHalo first = load_halo(level, cycle->shape, l);
    int steps = (tally.presmoothings + tally.corrections) * cycle->smoother.steps;
    count(plan, halo, load_traffic(level, additive), cycle->real,
          tally.visits * (first == FOR_PATCHES) + additive * (steps - tally.presmoothings), rank);
    if (first == FOR_RESTRICTION_TOO)
        count(plan, halo, restricted_load_traffic(level, additive), cycle->real, tally.visits,
              rank);
    if (!has_deep_ghosts(level))
        count(plan, halo, residual_traffic(level), cycle->real, tally.residuals, rank);
}

static void count_level(bh_plan *plan, int l) {
    const LevelPlan *level = &plan->hierarchy.level[l];
    Cycle cycle = plan->cycle;
    bool additive = cycle.smoother.kind != BH_SMOOTHER_MVS;
    int64_t unused = 0;
    int rank = heaviest_rank(&level->partition, &unused);
    Tally tally = level_tally(&plan->hierarchy, cycle.shape, l);
    int steps = plan->levels[l].steps;
    bh_traffic *halo = &plan->halo[l];
    plan->smoothing[l] = smoothing_of(level, &cycle.smoother, rank);
    if (partition_block_count(&level->partition) == 1) return;
    if (l == 0) count(plan, halo, solution_traffic(level, OWNED_NODES), FLOAT64, 1, rank);
    count_loads(plan, l, rank);
    if (!sends_patches(level)) steps *= colour_count(level->mesh.dim) / level->round_colours;
    for (int zone = 0; zone < (additive ? 1 : MAX_ZONES); zone++)
        if (has_zone(&level->mesh, zone))
            count(plan, halo, round_traffic(level, zone, additive ? OWNED_NODES : 0), cycle.real,
                  steps, rank);
    if (l + 1 == plan->hierarchy.levels) return;
    if (!level[1].gathered) return;
    if (!corrects_ghosts(level + 1))
        count(plan, halo, ghost_traffic(level), cycle.real, tally.corrections, rank);
    rank = heaviest_rank(&level[1].partition, &unused);
    count(plan, &plan->gather[l], gather_traffic(level + 1, additive), cycle.real,
          tally.corrections, rank);
    count(plan, &plan->gather[l], scatter_traffic(level + 1), cycle.real, tally.corrections, rank);
}

static void count_cycle(bh_plan *plan, bool rough_data) {
    plan->cycle = bh_strategy_of(&plan->options, rough_data).cycle;
    plan->region_bytes = 0;
    for (int l = 0; l < plan->hierarchy.levels; l++) {
        plan->levels[l] = bh_level_info_of(&plan->cycle, &plan->hierarchy, l);
        plan->halo[l] = plan->gather[l] = (bh_traffic){0};
        count_level(plan, l);
    }
}

static int64_t buffer_bytes(Traffic traffic, Real real, int rank, Direction direction) {
    return sizes_of(&traffic, rank, direction).values * real;
}

/* The finest level's halo, deep ghosts, or a gathered level, which a coarse start has in double. */
static int64_t largest_exchange(const bh_plan *plan, int rank, Direction direction) {
    const LevelPlan *level = plan->hierarchy.level;
    int systems = bh_count_systems(&plan->options, &plan->hierarchy);
    int64_t bytes = buffer_bytes(solution_traffic(level, OWNED_NODES), FLOAT64, rank, direction);
    for (int l = 0; l < plan->hierarchy.levels; l++, level++) {
        Real real = plan->cycle.real;
        if (has_deep_ghosts(level))
            bytes = max64(bytes, buffer_bytes(ghost_traffic(level), real, rank, direction));
        if (!level->gathered) continue;
        if (l < systems) real = FLOAT64;
        bytes = max64(bytes, buffer_bytes(gather_traffic(level, false), real, rank, direction));
        bytes = max64(bytes, buffer_bytes(scatter_traffic(level), real, rank, direction));
    }
    return bytes;
}

/* Of the interpolation to each level; see Interpolation. */
static double transfer_bytes(const bh_plan *plan, int rank) {
    double nodes = 0;
    for (int l = 0; l + 1 < plan->hierarchy.levels; l++) {
        const LevelPlan *level = &plan->hierarchy.level[l];
        Box stored =
            bh_stored_nodes(&level->mesh, bh_rank_cells(&level->partition, rank), level->reach);
        for (int a = 0; a < level->mesh.dim; a++) nodes += (double)box_extent(stored, a);
    }
    return nodes * (sizeof(int32_t) + (WEIGHT_ROW + plan->options.degree + 1.0) * plan->cycle.real);
}

/* Vectors, the buffers of the largest exchange, the levels' tables, and a GPU's workspace. */
static double bytes_of_rank(const bh_plan *plan, int rank) {
    const LevelPlan *finest = plan->hierarchy.level;
    int k = finest->mesh.degree;
    int64_t buffers =
        largest_exchange(plan, rank, SENDING) + largest_exchange(plan, rank, RECEIVING);
    Form form = bh_form_of(&plan->options);
    double bytes = bh_vector_bytes(&plan->options, &form, &plan->hierarchy, rank) +
                   (double)(buffers + plan->region_bytes) + transfer_bytes(plan, rank);
    double table = finest->mesh.discontinuous ? POISSON_PATCH_TABLE_SIZE(k) : PATCH_TABLE_SIZE(k);
    bytes += table * plan->hierarchy.levels * finest->mesh.dim * PATCH_KINDS * plan->cycle.real;
    Box stored = bh_ghosted_nodes(&finest->mesh, bh_rank_cells(&finest->partition, rank));
    return bytes + (plan->options.backend == BH_BACKEND_CUDA
                        ? (double)gpu_workspace_bytes(box_volume(stored))
                        : 0);
}

static bh_status fill_plan(bh_plan *plan, const bh_options *options, int ranks, bh_error *error) {
    BH_TRY(bh_read_options(options, &plan->options, error));
    if (ranks < 1)
        return BH_FAIL(error, BH_BAD_INPUT, "the count of ranks is %d; choose 1 or more", ranks);
    if (bh_mesh_of(&plan->options).varies)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "a plate that varies has no plan, since its levels depend on its values; "
                       "plan a constant plate with as many cells, for a lower bound");
    bool on_gpu = plan->options.backend == BH_BACKEND_CUDA;
    BH_TRY(bh_lay_out(&plan->options, ranks, on_gpu ? GPU_GATHER_BELOW : CPU_GATHER_BELOW,
                      &plan->hierarchy, error));
    count_cycle(plan, false);
    const LevelPlan *finest = plan->hierarchy.level;
    int64_t largest_block = 0;
    int heaviest = heaviest_rank(&finest->partition, &largest_block);
    plan->info = (bh_plan_info){
        .dofs = box_volume(mesh_nodes(&finest->mesh)),
        .levels = plan->hierarchy.levels,
        .imbalance = (double)largest_block * ranks / (double)box_volume(mesh_cells(&finest->mesh)),
        /* Rank 0 takes part in every gathered level. */
        .bytes_per_rank =
            (int64_t)fmin(fmax(bytes_of_rank(plan, heaviest), bytes_of_rank(plan, 0)), 0x1p62),
    };
    return BH_OK;
}

bh_status bh_plan_create(const bh_options *options, int ranks, bh_plan **plan, bh_error *error) {
    BH_HOLD_TRAPS;
    if (!plan) return BH_FAIL(error, BH_BAD_INPUT, "pass the address of a bh_plan pointer");
    *plan = calloc(1, sizeof **plan);
    if (!*plan) return BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; free some");
    bh_status status = fill_plan(*plan, options, ranks, error);
    if (status == BH_OK) return BH_OK;
    free(*plan);
    *plan = NULL;
    return status;
}

bh_status bh_plan_add_boundary_data(bh_plan *plan, bh_error *error) {
    BH_HOLD_TRAPS;
    if (!plan) return BH_FAIL(error, BH_BAD_INPUT, "the plan is NULL; call bh_plan_create first");
    count_cycle(plan, true);
    return BH_OK;
}

void bh_plan_destroy(bh_plan *plan) {
    free(plan);
}

const bh_plan_info *bh_plan_get_info(const bh_plan *plan) {
    return plan ? &plan->info : NULL;
}

const bh_level_info *bh_plan_get_level(const bh_plan *plan, int level) {
    return plan && level >= 0 && level < plan->info.levels ? &plan->levels[level] : NULL;
}

const bh_smoothing *bh_plan_get_smoothing(const bh_plan *plan, int level) {
    return bh_plan_get_level(plan, level) ? &plan->smoothing[level] : NULL;
}

const bh_traffic *bh_plan_get_traffic(const bh_plan *plan, int level, bh_operation operation) {
    if (!bh_plan_get_level(plan, level)) return NULL;
    return operation == BH_OP_HALO     ? &plan->halo[level]
           : operation == BH_OP_GATHER ? &plan->gather[level]
                                       : NULL;
}
