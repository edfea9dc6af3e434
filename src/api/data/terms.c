/* Assembles a term of the right-hand side on the host, tile by tile, for the back end's vector. */
#include "api/data/data.h"
#include "api/data/held.h"
#include "api/data/pass.h"

typedef struct {
    const Term *term;
    const Form *form;
    wide scale;
    Box covered;
    Tiling tiles;
} Assembly;

enum { FORCE, DOUBT, HELD };

/* A tile takes in the cells below it if they share its nodes, so that each node's sum is formed
 * whole, and the same on any partition. */
static Box cells_of(const Assembly *job, Box tile) {
    const Mesh *mesh = job->term->mesh;
    return box_intersect(mesh_grow(mesh, tile, uniform_reach(mesh_shared_nodes(mesh), 0)),
                         job->covered);
}

static Box owned_nodes_of(const Assembly *job, Box tile) {
    const Mesh *mesh = job->term->mesh;
    return box_intersect(mesh_closure(mesh, cells_of(job, tile)), mesh_owned_nodes(mesh, tile));
}

static Footprint footprint(const void *assembly, int64_t index) {
    const Assembly *job = assembly;
    const Mesh *mesh = job->term->mesh;
    Box tile = box_tile(&job->tiles, index);
    Footprint nodes = {.added = mesh_unknowns(mesh, owned_nodes_of(job, tile))};
    if (job->term->is_nodal) nodes.read = mesh_closure(mesh, cells_of(job, tile));
    return nodes;
}

static bh_status assemble_tile(const void *assembly, const Tile *tile, bh_error *error) {
    const Assembly *job = assembly;
    if (box_is_empty(tile->nodes.added)) return BH_OK;
    Term term = *job->term;
    term.own = box_tile(&job->tiles, tile->index);
    term.doubt = 0;
    Box cells = cells_of(job, term.own), nodes = mesh_closure(term.mesh, cells);
    const double *integrals = NULL;
    BH_TRY(bh_integrate_term(&term, job->form, cells, tile->scratch, &integrals, error));
    Box owned = owned_nodes_of(job, term.own);
    tile->results[FORCE] = bh_sum_over(integrals, nodes, owned) * job->scale;
    bh_sum_held(term.mesh, integrals, nodes, owned, job->scale, tile->results + HELD);
    tile->results[DOUBT] = term.doubt;
    bh_crop(integrals, nodes, tile->nodes.added, tile->scratch->nodal);
    return BH_OK;
}

bh_status bh_assemble_term(bh_solver *solver, const System *system, Term *term, Vector *vector,
                           wide *sum, bh_error *error) {
    Box covered = bh_term_cells(term);
    Box reached = mesh_grow(term->mesh, covered, uniform_reach(0, mesh_shared_nodes(term->mesh)));
    Assembly job = {term, &solver->form, system->level->scale, covered,
                    bh_host_tiles(term->mesh, box_intersect(reached, system->level->cells))};
    Pass pass = {
        job.tiles.count, term->field->is_thread_safe, &system->p,           .target = vector,
        .job = &job,     .footprint = footprint,      .work = assemble_tile};
    bh_status status = bh_run_pass(solver, &pass, error);
    *sum += pass.sums[FORCE];
    term->doubt += (double)pass.sums[DOUBT];
    for (int face = 0; system == solver->system && face < FACES; face++)
        solver->held_loads[face] += pass.sums[HELD + face];
    return status;
}
