#include "mg/system.h"

#include <math.h>

#include "mg/replay.h"
#include "mg/restraint/motions.h"

/* Only one system iterates at a time, so the others use the finest one's work vectors if they fit.
 */
static Vector work_vector(Store *store, const Vector *of_finest, Box nodes) {
    if (!of_finest->data || box_volume(nodes) > box_volume(of_finest->nodes))
        return bh_store_vector(store, FLOAT64, nodes);
    return (Vector){of_finest->data, FLOAT64, nodes};
}

static void build_system(System *system, const System *finest, Store *store, const Basis *basis,
                         const Form *form) {
    const Level *level = system->level;
    const Mesh *mesh = &level->plan->mesh;

    Weights weights = bh_form_weights(form, mesh);
    Box owned = mesh_owned_nodes(mesh, level->cells);
    system->matrix = bh_make_operator(store, basis, form, mesh, &weights, FLOAT64);
    system->spectrum = bh_bending_spectrum(form, mesh);
    system->x = bh_store_vector(store, FLOAT64, level->x.nodes);
    system->b = bh_store_vector(store, FLOAT64, owned);
    system->p = work_vector(store, &finest->p, level->x.nodes);
    system->r = work_vector(store, &finest->r, owned);
    system->q = work_vector(store, &finest->q, owned);
    Traffic halo = solution_traffic(level->plan, OWNED_NODES);
    system->halo = bh_make_exchange(system->mg->transport, store, halo, FLOAT64);
    FOR_AXES (a)
        if (mesh_is_periodic(mesh, a))
            system->seam[a] = bh_make_exchange(system->mg->transport, store,
                                               seam_traffic(level->plan, a), FLOAT64);
    /* One cell more than the stencil above, whose last node belongs to the next cell. */
    system->cells = bh_split_cells(mesh, level->cells, uniform_reach(2, 2));
}

static void link_to_finer(System *system, Store *store, const Basis *basis) {
    const Level *level = system->level, *finer = level - 1;
    const LevelPlan *plan = level->plan;
    system->transfer =
        bh_make_transfer(store, basis, &finer->plan->mesh, &plan->mesh, finer->cells, FLOAT64);
    Transport *transport = system->mg->transport;
    system->finer_halo = bh_make_exchange(transport, store, residual_traffic(finer->plan), FLOAT64);
    if (!plan->gathered) return;
    system->staged = bh_store_vector(store, FLOAT64, level->staged.nodes);
    system->scatter = bh_make_exchange(transport, store, scatter_traffic(plan), FLOAT64);
    system->gather = bh_make_exchange(transport, store, gather_traffic(plan, false), FLOAT64);
}

System *bh_build_systems(Multigrid *mg, Store *store, const Basis *basis, const Form *form,
                         int count) {
    System *systems = bh_store_host(store, count, sizeof *systems);
    for (int l = 0; l < count && !store->exhausted; l++) {
        systems[l] = (System){.mg = mg, .level = &mg->level[l]};
        build_system(&systems[l], systems, store, basis, form);
        if (l > 0) link_to_finer(&systems[l], store, basis);
    }
    return systems;
}

double bh_system_bytes(const Hierarchy *hierarchy, int count, int rank) {
    double nodes = 0;
    for (int l = 0; l < count; l++) {
        const LevelPlan *plan = &hierarchy->level[l];
        Box cells = bh_rank_cells(&plan->partition, rank);
        nodes +=
            (l ? 1 : 2) * (double)box_volume(bh_stored_nodes(&plan->mesh, cells, plan->reach)) +
            (l ? 1 : 3) * (double)box_volume(mesh_owned_nodes(&plan->mesh, cells));
        if (plan->gathered)
            nodes += (double)box_volume(
                bh_ghosted_nodes(&plan->mesh, bh_rank_cells(&plan->inherited, rank)));
    }
    return nodes * FLOAT64;
}

static void apply_on(System *system, const BoxList *cells, const Vector *x, const Vector *b,
                     Vector *y) {
    if (!cells->count) return;
    bh_enter(system->mg, system->level, BH_OP_RESIDUAL);
    system->mg->backend->apply(system->mg->device, &system->matrix, cells, x, b, y);
}

static void issue_apply(System *system, Vector *x, const Vector *b, Vector *y) {
    bh_begin_exchange(system->mg, system->level, BH_OP_HALO, &system->halo, x);
    apply_on(system, &system->cells.core, x, b, y);
    bh_end_exchange(system->mg, system->level, BH_OP_HALO, &system->halo, x);
    apply_on(system, &system->cells.rim, x, b, y);
}

static void issue_product(Multigrid *mg, const Task *task) {
    (void)mg;
    System *system = task->subject;
    issue_apply(system, &system->p, NULL, &system->q);
}

static void issue_residual(Multigrid *mg, const Task *task) {
    (void)mg;
    System *system = task->subject;
    issue_apply(system, &system->x, &system->b, &system->r);
}

/* The iterations repeat the first two forms. */
void bh_system_apply(System *system, Vector *x, const Vector *b, Vector *y) {
    if (x == &system->p && !b && y == &system->q)
        bh_run_task(system->mg, &(Task){.issue = issue_product, .subject = system});
    else if (x == &system->x && b == &system->b && y == &system->r)
        bh_run_task(system->mg, &(Task){.issue = issue_residual, .subject = system});
    else
        issue_apply(system, x, b, y);
}

void bh_system_update_ghosts(System *system, Vector *x) {
    bh_exchange(system->mg, system->level, BH_OP_HALO, &system->halo, x, x);
}

void bh_system_forget_solution(System *system) {
    bh_system_combine(system, 0, &system->b, 0, &system->x);
}

void bh_system_combine(System *system, double a, const Vector *x, double b, Vector *y) {
    bh_enter(system->mg, system->level, BH_OP_VECTOR);
    system->mg->backend->combine(system->mg->device, system->level->unknowns, a, x, b, y);
}

static void sum_over_ranks(System *system, double sums[2]) {
    Multigrid *mg = system->mg;
    bh_enter(mg, system->level, BH_OP_REDUCE);
    if (mg->backend->check(mg->device, NULL) != BH_OK || mg->team->failure != MPI_SUCCESS)
        sums[0] = sums[1] = NAN;
    bh_team_sum(mg->team, sums, 2);
}

void bh_system_dots(System *system, const Vector *x, const Vector *y, const Vector *z,
                    double sums[2]) {
    bh_enter(system->mg, system->level, BH_OP_VECTOR);
    system->mg->backend->dots(system->mg->device, system->level->unknowns, x, y, z, sums);
    sum_over_ranks(system, sums);
}

double bh_system_squared_norm(System *system, const Vector *x) {
    double sums[2];
    bh_system_dots(system, x, x, x, sums);
    return sums[0];
}

void bh_system_update(System *system, const Update *update, double sums[2]) {
    bh_enter(system->mg, system->level, BH_OP_VECTOR);
    system->mg->backend->update(system->mg->device, system->level->unknowns, update, sums);
    sum_over_ranks(system, sums);
}
