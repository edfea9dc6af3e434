/* Sets up the levels. */
#include <math.h>

#include "backend/exact_patches.h"
#include "base/error.h"
#include "fem/cell_map.h"
#include "fem/line_matrices.h"
#include "mg/cycle_form.h"
#include "mg/multigrid.h"

Split bh_split_cells(const Mesh *mesh, Box cells, Reach reach) {
    Box core = mesh_shrink(mesh, cells, reach);
    return (Split){box_shell(cells, core), box_list(core)};
}

/* The rim holds every patch that writes a node of which another rank has a copy. */
static Split split_patches(const Mesh *mesh, Box cells, int64_t least_core) {
    Box core = patches_of_cells(mesh, mesh_shrink(mesh, cells, uniform_reach(2, 2)));
    if (box_volume(core) < least_core) core = (Box){{0}, {0}};
    return (Split){box_shell(patches_of_cells(mesh, cells), core), box_list(core)};
}

static Box stored_nodes(const LevelPlan *plan, int rank) {
    return bh_stored_nodes(&plan->mesh, bh_rank_cells(&plan->partition, rank), plan->reach);
}

static Box staged_nodes(const LevelPlan *plan, int rank) {
    return bh_ghosted_nodes(&plan->mesh, bh_rank_cells(&plan->inherited, rank));
}

/* A rank's cells, and those whose patches it may repeat. */
static Box smoothed_cells(const Level *level) {
    return mesh_grow(&level->plan->mesh, level->cells, widened(level->plan->reach, -2, -1));
}

/* Only one level's residual is alive at a time, so all share the memory of the largest. */
static Box largest_block(const Hierarchy *hierarchy, int rank) {
    Box largest = {{0}, {0}};
    for (int l = 0; l < hierarchy->levels; l++) {
        Box nodes = stored_nodes(&hierarchy->level[l], rank);
        if (box_volume(nodes) > box_volume(largest)) largest = nodes;
    }
    return largest;
}

/* An upper bound: a set for each level whose weights are new, and the doubles of one more. */
static double inverse_bytes(const Hierarchy *hierarchy, const Form *form, Real real) {
    const Mesh *finest = &hierarchy->level[0].mesh;
    double inverses = 2;
    Weights previous = {0};
    for (int l = 0; l < hierarchy->levels; l++) {
        const Mesh *mesh = &hierarchy->level[l].mesh;
        Weights weights = bh_cycle_weights(form, mesh);
        bool same = mesh->axis[0].cells > 2;
        FOR_AXES (a) same &= weights.axis[a].bending == previous.axis[a].bending;
        for (int kinds = 0; !same && kinds < kind_combinations(mesh->dim); kinds++)
            inverses += !box_is_empty(patches_of_kinds(mesh, kinds));
        previous = weights;
    }
    return inverses * real * pow(2 * finest->degree - 1, 2 * finest->dim);
}

static Box touching_patches(const Mesh *mesh, Box cells) {
    return patches_of_cells(mesh, mesh_surround(mesh, cells, uniform_reach(0, 1)));
}

/* The coefficients in the cycle's precision, and the inverses. The maps themselves are there. */
static double varying_bytes(const Hierarchy *hierarchy, const Form *form, const Cycle *cycle,
                            int rank) {
    double bytes = 0;
    for (int l = 0; l < hierarchy->levels; l++) {
        const Mesh *mesh = &hierarchy->level[l].mesh;
        Box cells = bh_rank_cells(&hierarchy->level[l].partition, rank);
        Weights weights = bh_cycle_weights(form, mesh);
        bytes +=
            (double)box_volume(mesh->map->cells) * sizeof(CellCoefficients) * cycle->real / FLOAT64;
        if (l + 1 < hierarchy->levels)
            bytes += bh_exact_patch_bytes((Assembled){NULL, form, &weights, mesh},
                                          touching_patches(mesh, cells),
                                          cycle->local_solver == BH_LOCAL_EXACT, cycle->real);
    }
    return bytes;
}

double bh_multigrid_bytes(const Hierarchy *hierarchy, const Form *form, const Cycle *cycle,
                          int rank) {
    double nodes = (double)box_volume(largest_block(hierarchy, rank));
    for (int l = 0; l < hierarchy->levels; l++) {
        const LevelPlan *plan = &hierarchy->level[l];
        nodes += 2.0 * (double)box_volume(stored_nodes(plan, rank));
        if (plan->gathered) nodes += (double)box_volume(staged_nodes(plan, rank));
    }
    if (hierarchy->level[0].mesh.varies)
        return nodes * cycle->real + varying_bytes(hierarchy, form, cycle, rank);
    bool exact = cycle->local_solver == BH_LOCAL_EXACT;
    return nodes * cycle->real + (exact ? inverse_bytes(hierarchy, form, cycle->real) : 0);
}

static bool is_additive(const Multigrid *mg) {
    return mg->cycle.smoother.kind != BH_SMOOTHER_MVS;
}

static Exchange make(Multigrid *mg, Store *store, Traffic traffic) {
    return bh_make_exchange(mg->transport, store, traffic, mg->cycle.real);
}

static void link_levels(Multigrid *mg, Store *store, const Basis *basis, Level *fine,
                        Level *coarse) {
    const LevelPlan *plan = coarse->plan;
    const Mesh *mesh = &plan->mesh;
    Real real = mg->cycle.real;
    fine->residual_halo = make(mg, store, residual_traffic(fine->plan));
    if (has_deep_ghosts(fine->plan)) {
        Box read = mesh_grow(&fine->plan->mesh, fine->cells, residual_traffic(fine->plan).reach);
        fine->residual_cells = (Split){.core = box_list(read)};
    } else {
        fine->restricted_b_halo =
            make(mg, store, restricted_load_traffic(fine->plan, is_additive(mg)));
    }
    coarse->transfer =
        bh_make_transfer(store, basis, &fine->plan->mesh, mesh, smoothed_cells(fine), real);
    coarse->inherited_unknowns =
        mesh_owned_unknowns(mesh, bh_rank_cells(&plan->inherited, mg->team->rank));
    if (!plan->gathered) return;

    coarse->staged = bh_store_vector(store, real, staged_nodes(plan, mg->team->rank));
    coarse->gather = make(mg, store, gather_traffic(plan, is_additive(mg)));
    coarse->scatter = make(mg, store, scatter_traffic(plan));
    if (!corrects_ghosts(plan) && !is_additive(mg))
        fine->x_halo = make(mg, store, ghost_traffic(fine->plan));
}

static void make_round_halos(Multigrid *mg, Store *store, Level *level) {
    const LevelPlan *plan = level->plan;
    int colours = colour_count(plan->mesh.dim),
        alike = sends_patches(plan) ? plan->round_colours : colours;
    for (int zone = 0; zone < MAX_ZONES; zone++) {
        Exchange *halo = level->round_halo[zone];
        for (int colour = 0; colour < colours && has_zone(&plan->mesh, zone); colour++)
            halo[colour] = colour % alike ? halo[colour - 1]
                                          : make(mg, store, round_traffic(plan, zone, colour));
    }
}

static bool add_exact_solvers(Multigrid *mg, Store *store, Assembled assembled, Level *level) {
    if (level->index + 1 < mg->levels)
        return bh_add_exact_patches(store, assembled, level->touching_patches,
                                    mg->cycle.local_solver == BH_LOCAL_EXACT, &level->matrix);
    level->x_halo = make(mg, store, ghost_traffic(level->plan));
    if (box_is_empty(level->cells)) return true;
    level->inverse = bh_invert_coarsest(store, assembled);
    return level->inverse || store->exhausted;
}

static bool build_level(Multigrid *mg, Store *store, const Basis *basis, const Form *form,
                        LocalSolvers *solvers, Vector residual, Level *level) {
    const Mesh *mesh = &level->plan->mesh;
    level->cells = bh_rank_cells(&level->plan->partition, mg->team->rank);
    level->unknowns = mesh_owned_unknowns(mesh, level->cells);
    level->patches = split_patches(mesh, level->cells, mg->backend->least_core);
    level->residual_cells = bh_split_cells(mesh, level->cells, uniform_reach(3, 2));

    residual.nodes = stored_nodes(level->plan, mg->team->rank);
    level->residual = residual;
    level->x = bh_store_vector(store, residual.real, residual.nodes);
    level->b = bh_store_vector(store, residual.real, residual.nodes);
    level->touching_patches = touching_patches(mesh, level->cells);
    level->b_halo = make(mg, store, load_traffic(level->plan, is_additive(mg)));
    if (is_additive(mg)) level->x_halo = make(mg, store, ghost_traffic(level->plan));
    /* The coarse solver may be multiplicative whatever the smoother is. */
    if (!is_additive(mg) || level->index == mg->levels - 1) make_round_halos(mg, store, level);

    Weights weights = bh_cycle_weights(form, mesh);
    Form cycle = bh_cycle_form(form, mesh);
    level->scale = weights.scale;
    level->matrix = bh_make_operator(store, basis, &cycle, mesh, &weights, residual.real);
    Box patches = has_deep_ghosts(level->plan) ? patches_of_cells(mesh, smoothed_cells(level))
                                               : level->touching_patches;
    if (!bh_add_patch_tables(store, basis, &cycle, &weights, patches, solvers, &level->matrix))
        return false;
    Assembled assembled = {basis, &cycle, &weights, mesh};
    return !mesh->varies || add_exact_solvers(mg, store, assembled, level);
}

static bh_status indefinite(const Form *form, bh_error *error) {
    return BH_FAIL(error, BH_BAD_INPUT,
                   "with penalty %g and boundary penalty %g the form is not positive definite; "
                   "raise them (1 and 2 suit every degree)",
                   form->penalty, form->boundary_penalty);
}

bh_status bh_multigrid_build(Multigrid *mg, Store *store, const Hierarchy *hierarchy,
                             const Basis *basis, const Form *form, bh_error *error) {
    Form cycle = bh_cycle_form(form, &hierarchy->level[0].mesh);
    for (int l = 0; l < hierarchy->levels; l++)
        if (!bh_form_is_definite(basis, &cycle, &hierarchy->level[l].mesh))
            return indefinite(form, error);

    mg->backend = mg->device->backend;
    mg->levels = hierarchy->levels;
    mg->level = bh_store_host(store, mg->levels, sizeof *mg->level);
    LocalSolvers solvers = {.kind = mg->cycle.local_solver};
    Vector residual =
        bh_store_vector(store, mg->cycle.real, largest_block(hierarchy, mg->team->rank));
    for (int l = 0; l < mg->levels && !store->exhausted; l++) {
        Level *level = &mg->level[l];
        level->index = l;
        level->plan = &hierarchy->level[l];
        /* At open ends the one patch bends as a beam does, which no diagonal describes. */
        if (l == mg->levels - 1 && !level->plan->mesh.varies &&
            mesh_has_any_open_end(&level->plan->mesh))
            solvers.kind = BH_LOCAL_EXACT;
        if (!build_level(mg, store, basis, form, &solvers, residual, level))
            return indefinite(form, error);
        if (l > 0) link_levels(mg, store, basis, level - 1, level);
    }
    return BH_OK;
}
