#include "mg/multigrid.h"

void bh_restrict_residual(Multigrid *mg, Level *fine, const Vector *residual) {
    Level *coarse = fine + 1;
    bool gathered = coarse->plan->gathered;
    bh_enter(mg, fine, BH_OP_TRANSFER);
    mg->backend->restrict_to(mg->device, &coarse->transfer, coarse->inherited_unknowns,
                             (double)(fine->scale / coarse->scale), residual,
                             gathered ? &coarse->staged : &coarse->b);
    if (gathered)
        bh_exchange(mg, fine, BH_OP_GATHER, &coarse->gather, &coarse->staged, &coarse->b);
    else
        bh_exchange(mg, coarse, BH_OP_HALO, &coarse->b_halo, &coarse->b, &coarse->b);
}

/* The coarse ghosts cover the fine ones, which thus need no exchange. */
static void add_correction(Multigrid *mg, Level *fine, Level *coarse) {
    const Mesh *mesh = &fine->plan->mesh;
    Box read = mesh_closure(mesh, mesh_grow(mesh, fine->cells, stencil_reach()));
    bh_exchange(mg, fine, BH_OP_GATHER, &coarse->scatter, &coarse->x, &coarse->staged);
    bh_enter(mg, fine, BH_OP_TRANSFER);
    mg->backend->prolongate(mg->device, &coarse->transfer, mesh_unknowns(mesh, read),
                            coarse->plan->gathered ? &coarse->staged : &coarse->x, &fine->x);
}

static void cycle(Multigrid *mg, Level *level, Shape shape, int depth) {
    bh_enter(mg, level, BH_OP_VECTOR);
    mg->backend->zero(mg->device, &level->x);
    if (level->index == mg->levels - 1) {
        bh_smooth(mg, level, &mg->cycle.coarse, true);
        return;
    }
    Smoother after = mg->cycle.smoother;
    after.backwards = shape.symmetric;
    bool x_is_zero = !presmooths(shape, depth);
    if (!x_is_zero) bh_smooth(mg, level, &mg->cycle.smoother, true);
    for (int n = 0; n < corrections(shape, depth); n++, x_is_zero = false) {
        if (x_is_zero)
            bh_exchange(mg, level, BH_OP_HALO, &level->residual_halo, &level->b, &level->b);
        else
            bh_find_residual(mg, level, &level->residual_halo);
        bh_restrict_residual(mg, level, x_is_zero ? &level->b : &level->residual);
        cycle(mg, level + 1, shape, depth + 1);
        add_correction(mg, level, level + 1);
        bh_smooth(mg, level, &after, false);
    }
}

void bh_issue_cycle(Multigrid *mg, Level *level, Shape shape) {
    bh_exchange(mg, level, BH_OP_HALO, &level->b_halo, &level->b, &level->b);
    cycle(mg, level, shape, 0);
}

void bh_cycle_below(Multigrid *mg, int index) {
    Level *coarse = mg->level + index;
    for (Level *level = mg->level; level < coarse; level++) {
        bh_exchange(mg, level, BH_OP_HALO, &level->residual_halo, &level->b, &level->b);
        bh_restrict_residual(mg, level, &level->b);
    }
    cycle(mg, coarse, (Shape){0}, 0);
    for (Level *level = coarse; level > mg->level; level--) {
        mg->backend->zero(mg->device, &level[-1].x);
        add_correction(mg, level - 1, level);
    }
}
