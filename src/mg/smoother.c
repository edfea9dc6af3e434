#include "mg/multigrid.h"
#include "mg/wavefront.h"

static void residual_on(Multigrid *mg, Level *level, const BoxList *cells) {
    if (!cells->count) return;
    bh_enter(mg, level, BH_OP_RESIDUAL);
    mg->backend->apply(mg->device, &level->matrix, cells, &level->x, &level->b, &level->residual);
}

void bh_find_residual(Multigrid *mg, Level *level, const Exchange *halo) {
    residual_on(mg, level, &level->residual_cells.rim);
    bh_begin_exchange(mg, level, BH_OP_HALO, halo, &level->residual);
    residual_on(mg, level, &level->residual_cells.core);
    bh_end_exchange(mg, level, BH_OP_HALO, halo, &level->residual);
}

static void smooth_patches(Multigrid *mg, Level *level, Smoothing *job, BoxList patches) {
    if (!patches.count) return;
    bh_enter(mg, level, level->index == mg->levels - 1 ? BH_OP_COARSE : BH_OP_SMOOTH);
    job->patches = patches;
    mg->backend->smooth(mg->device, job);
}

static BoxList within(BoxList boxes, Box zone) {
    BoxList inside = {0};
    for (int n = 0; n < boxes.count; n++) {
        Box box = box_intersect(boxes.box[n], zone);
        if (!box_is_empty(box)) inside.box[inside.count++] = box;
    }
    return inside;
}

/* Patches of one colour do not read each other's nodes, so the core can run while the rim's new
 * values travel. */
static void sweep_zone(Multigrid *mg, Level *level, Smoothing job, const Smoother *smoother,
                       int zone, bool x_is_zero) {
    const Mesh *mesh = &level->matrix.mesh;
    Box patches = patches_of_zone(mesh, zone);
    Split mine = {within(level->patches.rim, patches), within(level->patches.core, patches)};
    for (int turn = 0; turn < colour_count(mesh->dim); turn++) {
        job.colour = bh_colour_at(mesh->dim, smoother, turn);
        const Exchange *halo = &level->round_halo[zone][job.colour];
        job.skip_residual = x_is_zero && turn == 0;
        smooth_patches(mg, level, &job, mine.rim);
        bh_begin_exchange(mg, level, BH_OP_HALO, halo, &level->x);
        smooth_patches(mg, level, &job, mine.core);
        bh_end_exchange(mg, level, BH_OP_HALO, halo, &level->x);
    }
}

/* Returns false if the level does not suit one. Exchanges would have to come between its colours.
 */
static bool step_in_wavefront(Multigrid *mg, Level *level, Smoothing job, const Smoother *smoother,
                              bool x_is_zero) {
    const Mesh *mesh = &level->matrix.mesh;
    if (box_volume(level->cells) < box_volume(mesh_cells(mesh)) || mesh_has_periodic_axis(mesh))
        return false;
    Wavefront wave = bh_plan_wavefront(mesh, smoother, level->x.real, mg->device->tile_bytes);
    for (int64_t tile = 0; tile < wave.tiles; tile++) {
        for (int turn = 0; turn < colour_count(mesh->dim); turn++) {
            job.colour = bh_colour_at(mesh->dim, smoother, turn);
            job.skip_residual = x_is_zero && turn == 0;
            smooth_patches(mg, level, &job, box_list(bh_wavefront_patches(&wave, tile, turn)));
        }
    }
    return wave.tiles > 0;
}

static void multiplicative_step(Multigrid *mg, Level *level, Smoothing job,
                                const Smoother *smoother, bool x_is_zero) {
    if (step_in_wavefront(mg, level, job, smoother, x_is_zero)) return;
    for (int turn = 0; turn < MAX_ZONES; turn++) {
        int zone = smoother->backwards ? MAX_ZONES - 1 - turn : turn;
        if (!has_zone(&level->matrix.mesh, zone)) continue;
        sweep_zone(mg, level, job, smoother, zone, x_is_zero);
        x_is_zero = false;
    }
}

/* Blocks with deep ghosts are too small to hide an exchange, so each colour is one kernel. */
static void step_in_rounds(Multigrid *mg, Level *level, Smoothing job, const Smoother *smoother,
                           bool x_is_zero) {
    const LevelPlan *plan = level->plan;
    for (int turn = 0; turn < colour_count(plan->mesh.dim); turn++) {
        job.colour = bh_colour_at(plan->mesh.dim, smoother, turn);
        job.skip_residual = x_is_zero && turn == 0;
        smooth_patches(mg, level, &job,
                       box_list(bh_patches_at(plan, level->cells, smoother, turn)));
        if ((turn + 1) % plan->round_colours == 0)
            bh_exchange(mg, level, BH_OP_HALO, &level->round_halo[0][job.colour], &level->x,
                        &level->x);
    }
}

/* Ranks repeat the patches on their common faces, so a step needs two exchanges in all. */
static void additive_step(Multigrid *mg, Level *level, Smoothing job, bool atomic, bool x_is_zero) {
    if (!x_is_zero) {
        /* Half patches read their outer cells, where other levels leave their residuals. */
        if (mesh_has_any_open_end(&level->matrix.mesh))
            mg->backend->zero(mg->device, &level->residual);
        bh_find_residual(mg, level, &level->b_halo);
        job.b = &level->residual;
    }
    job.skip_residual = true;
    for (int n = 0; n < (atomic ? 1 : colour_count(level->matrix.mesh.dim)); n++) {
        job.colour = atomic ? EVERY_COLOUR : n;
        smooth_patches(mg, level, &job, box_list(level->touching_patches));
    }
    bh_exchange(mg, level, BH_OP_HALO, &level->x_halo, &level->x, &level->x);
}

void bh_smooth(Multigrid *mg, Level *level, const Smoother *smoother, bool x_is_zero) {
    Smoothing job = {
        .matrix = &level->matrix, .x = &level->x, .b = &level->b, .omega = smoother->omega};
    for (int step = 0; step < smoother->steps; step++, x_is_zero = false) {
        if (has_deep_ghosts(level->plan))
            step_in_rounds(mg, level, job, smoother, x_is_zero);
        else if (smoother->kind == BH_SMOOTHER_MVS)
            multiplicative_step(mg, level, job, smoother, x_is_zero);
        else
            additive_step(mg, level, job, smoother->kind == BH_SMOOTHER_AVS_ATOMIC, x_is_zero);
    }
}

void bh_smooth_from_zero(Multigrid *mg, Level *level, const Smoother *smoother) {
    bh_exchange(mg, level, BH_OP_HALO, &level->b_halo, &level->b, &level->b);
    bh_enter(mg, level, BH_OP_VECTOR);
    mg->backend->zero(mg->device, &level->x);
    bh_smooth(mg, level, smoother, true);
}
