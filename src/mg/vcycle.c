#include "fem/cell_map.h"
#include "mg/multigrid.h"

void bh_restrict_residual(Multigrid *mg, Level *fine, const Vector *residual) {
    Level *coarse = fine + 1;
    bool gathered = coarse->plan->gathered;
    bh_enter(mg, fine, BH_OP_TRANSFER);
    mg->backend->restrict_to(mg->device, &coarse->transfer, coarse->inherited_unknowns,
                             (double)(fine->scale / coarse->scale), residual,
                             gathered ? &coarse->staged : &coarse->b);
    if (gathered) bh_exchange(mg, fine, BH_OP_GATHER, &coarse->gather, &coarse->staged, &coarse->b);
}

/* Values in an opening have no effect, so the coarse levels may keep them. */
void bh_prolongate(Multigrid *mg, Level *fine, const Operator *matrix, const Transfer *transfer,
                   Box nodes, const Vector *coarse, Vector *x) {
    bh_enter(mg, fine, BH_OP_TRANSFER);
    mg->backend->prolongate(mg->device, transfer, nodes, coarse, x);
    if (fine->index == 0 && mesh_has_openings(&fine->plan->mesh))
        mg->backend->clear_openings(mg->device, matrix, nodes, x);
}

/* As a rule the coarse ghosts cover the fine ones, which thus need no exchange. */
static void add_correction(Multigrid *mg, Level *fine, Level *coarse) {
    const Mesh *mesh = &fine->plan->mesh;
    bool with_ghosts = corrects_ghosts(coarse->plan);
    Box read = mesh_closure(mesh, mesh_surround(mesh, fine->cells, fine->plan->reach));
    bh_exchange(mg, fine, BH_OP_GATHER, &coarse->scatter, &coarse->x, &coarse->staged);
    bh_prolongate(mg, fine, &fine->matrix, &coarse->transfer,
                  with_ghosts ? mesh_unknowns(mesh, read) : fine->unknowns,
                  coarse->plan->gathered ? &coarse->staged : &coarse->x, &fine->x);
    if (!with_ghosts) bh_exchange(mg, fine, BH_OP_HALO, &fine->x_halo, &fine->x, &fine->x);
}

static void share_load(Multigrid *mg, Level *level, Shape shape, int depth) {
    LoadHalo halo = load_halo(level->plan, shape, depth);
    if (halo == NO_LOAD_HALO) return;
    bh_exchange(mg, level, BH_OP_HALO,
                halo == FOR_PATCHES ? &level->b_halo : &level->restricted_b_halo, &level->b,
                &level->b);
}

/* With deep ghosts, a rank computes all of the residual that it restricts. */
static const Vector *residual_of(Multigrid *mg, Level *level) {
    static const Exchange none;
    bh_find_residual(mg, level, has_deep_ghosts(level->plan) ? &none : &level->residual_halo);
    return &level->residual;
}

static void solve_coarsest(Multigrid *mg, Level *level) {
    if (!level->plan->mesh.varies) {
        bh_smooth(mg, level, &mg->cycle.coarse, true);
    } else if (level->inverse) {
        bh_enter(mg, level, BH_OP_COARSE);
        mg->backend->multiply(mg->device, level->inverse, level->unknowns, &level->b, &level->x);
        bh_exchange(mg, level, BH_OP_HALO, &level->x_halo, &level->x, &level->x);
    }
}

static void cycle(Multigrid *mg, Level *level, Shape shape, int depth) {
    share_load(mg, level, shape, depth);
    bh_enter(mg, level, BH_OP_VECTOR);
    mg->backend->zero(mg->device, &level->x);
    if (level->index == mg->levels - 1) {
        solve_coarsest(mg, level);
        return;
    }
    Smoother after = mg->cycle.smoother;
    after.backwards = shape.symmetric;
    bool x_is_zero = !presmooths(shape, depth);
    if (!x_is_zero) bh_smooth(mg, level, &mg->cycle.smoother, true);
    for (int n = 0; n < corrections(level->plan, shape, depth); n++, x_is_zero = false) {
        bh_restrict_residual(mg, level, x_is_zero ? &level->b : residual_of(mg, level));
        cycle(mg, level + 1, shape, depth + 1);
        add_correction(mg, level, level + 1);
        bh_smooth(mg, level, &after, false);
    }
}

void bh_issue_cycle(Multigrid *mg, Level *level, Shape shape) {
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
