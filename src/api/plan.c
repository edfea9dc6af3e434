#include <math.h>
#include <stdlib.h>

#include "api/solver.h"
#include "backend/traits.h"
#include "fem/tables.h"
#include "partition/census.h"

struct bh_plan {
    bh_options options;
    Hierarchy hierarchy;
    Cycle cycle;
    bh_plan_info info;
    bh_level_info levels[MAX_LEVELS];
    bh_traffic halo[MAX_LEVELS], gather[MAX_LEVELS];
    int64_t colour_table_bytes;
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

/* A traffic with a colour stands for all colours. Returns the bytes that describe its messages. */
static int64_t count(bh_traffic *total, Traffic traffic, Real real, int times, int rank) {
    bool coloured = traffic.colour != OWNED_NODES;
    Census census = bh_census(traffic, coloured);
    if (census.messages == 0) return 0;
    int64_t regions = 0;
    total->messages += times * census.messages;
    total->bytes += times * census.values * real;
    for (int n = 0; n < (coloured ? colour_count(traffic.mesh->dim) : 1); n++) {
        if (coloured) traffic.colour = n;
        MessageList out = sizes_of(&traffic, rank, SENDING),
                    in = sizes_of(&traffic, rank, RECEIVING);
        total->rank_bytes += times * max64(out.values, in.values) * real;
        total->rank_messages += times * max64(out.messages, in.messages);
        total->exchanges += times;
        regions += out.regions + in.regions;
    }
    return regions * (int64_t)sizeof(Region);
}

static void count_level(bh_plan *plan, int l) {
    const LevelPlan *level = &plan->hierarchy.level[l];
    Cycle cycle = plan->cycle;
    bool additive = cycle.smoother.kind != BH_SMOOTHER_MVS;
    int64_t unused = 0;
    int rank = heaviest_rank(&level->partition, &unused);
    Tally tally = level_tally(cycle.shape, l);
    int steps = plan->levels[l].steps;
    bh_traffic *halo = &plan->halo[l];
    if (l == 0) count(halo, solution_traffic(level, OWNED_NODES), FLOAT64, 1, rank);
    count(halo, load_traffic(level, additive), cycle.real,
          tally.visits * !level->gathered + additive * (steps - tally.presmoothings), rank);
    plan->colour_table_bytes +=
        count(halo, solution_traffic(level, additive ? OWNED_NODES : 0), cycle.real, steps, rank);
    if (l + 1 == plan->hierarchy.levels) return;
    count(halo, residual_traffic(level), cycle.real, tally.corrections, rank);
    if (!level[1].gathered) return;
    rank = heaviest_rank(&level[1].partition, &unused);
    count(&plan->gather[l], gather_traffic(level + 1, additive), cycle.real, tally.corrections,
          rank);
    count(&plan->gather[l], scatter_traffic(level + 1), cycle.real, tally.corrections, rank);
}

static void count_cycle(bh_plan *plan, bool rough_data) {
    plan->cycle = bh_strategy_of(&plan->options, rough_data).cycle;
    plan->colour_table_bytes = 0;
    for (int l = 0; l < plan->hierarchy.levels; l++) {
        plan->levels[l] = bh_level_info_of(&plan->cycle, &plan->hierarchy, l);
        plan->halo[l] = plan->gather[l] = (bh_traffic){0};
        count_level(plan, l);
    }
}

/* In doubles: the finest level's halo, or a gathered level of a coarse start. */
static int64_t largest_exchange(const bh_plan *plan, int rank, Direction direction) {
    const LevelPlan *level = plan->hierarchy.level;
    Traffic halo = solution_traffic(level, OWNED_NODES);
    int64_t values = sizes_of(&halo, rank, direction).values;
    for (int l = 1; l < bh_count_systems(&plan->options, &plan->hierarchy); l++) {
        if (!level[l].gathered) continue;
        Traffic gather = gather_traffic(level + l, false), scatter = scatter_traffic(level + l);
        values = max64(values, max64(sizes_of(&gather, rank, direction).values,
                                     sizes_of(&scatter, rank, direction).values));
    }
    return values;
}

/* Vectors, the buffers of the largest exchange, the levels' tables, and a GPU's workspace. */
static double bytes_of_rank(const bh_plan *plan, int rank) {
    const LevelPlan *finest = plan->hierarchy.level;
    int k = finest->mesh.degree;
    int64_t buffers =
        largest_exchange(plan, rank, SENDING) + largest_exchange(plan, rank, RECEIVING);
    double bytes = bh_vector_bytes(&plan->options, &plan->hierarchy, rank) +
                   (double)(buffers * FLOAT64 + plan->colour_table_bytes);
    bytes += (double)plan->hierarchy.levels * finest->mesh.dim * PATCH_KINDS * PATCH_TABLE_SIZE(k) *
             plan->cycle.real;
    Box stored = bh_ghosted_nodes(&finest->mesh, bh_rank_cells(&finest->partition, rank));
    return bytes + (plan->options.backend == BH_BACKEND_CUDA
                        ? (double)gpu_workspace_bytes(box_volume(stored))
                        : 0);
}

static bh_status fill_plan(bh_plan *plan, const bh_options *options, int ranks, bh_error *error) {
    BH_TRY(bh_read_options(options, &plan->options, error));
    if (ranks < 1)
        return BH_FAIL(error, BH_BAD_INPUT, "the count of ranks is %d; choose 1 or more", ranks);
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

const bh_traffic *bh_plan_get_traffic(const bh_plan *plan, int level, bh_operation operation) {
    if (!bh_plan_get_level(plan, level)) return NULL;
    return operation == BH_OP_HALO     ? &plan->halo[level]
           : operation == BH_OP_GATHER ? &plan->gather[level]
                                       : NULL;
}
