#include "api/accuracy/stress_loads.h"

#include <math.h>
#include <string.h>

#include "api/accuracy/stresses.h"
#include "api/data/pass.h"

/* The fields, the stresses and the load lie in the scratch's `function`, after the sweeps' input.
 */
enum { SIDE = 112, ROOM = SIDE * SIDE };
_Static_assert((2 * FIELDS + 2) * ROOM <= TILE_VALUES, "a tile must fit the scratch");

static const int derivatives[FIELDS][2] = {
    [U] = {0, 0}, [XX] = {2, 0}, [YY] = {0, 2}, [XY] = {1, 1}};

typedef struct {
    const bh_solver *solver;
    Neglected what;
    int first_field;
    Tiling tiles;
} Loading;

/* The cells that touch the tile's nodes, and their neighbours. */
static Box cells_of(const Loading *job, int64_t index) {
    return mesh_grow(&job->solver->mesh, box_tile(&job->tiles, index), uniform_reach(2, 1));
}

static Footprint footprint(const void *loading, int64_t index) {
    const Loading *job = loading;
    const Mesh *mesh = &job->solver->mesh;
    return (Footprint){mesh_closure(mesh, cells_of(job, index)),
                       mesh_owned_nodes(mesh, box_tile(&job->tiles, index))};
}

static bh_status load_tile(const void *loading, const Tile *tile, bh_error *error) {
    (void)error;
    const Loading *job = loading;
    const bh_solver *solver = job->solver;
    TileScratch *scratch = tile->scratch;
    Stresses on = {solver, .cells = cells_of(job, tile->index)};
    int points = solver->basis.at_gauss.rule.count;
    size_t bytes = (size_t)box_volume(on.cells) * points * points * sizeof(double);
    Sampling sampling[FIELDS][3];
    for (int f = job->first_field; f < FIELDS; f++) {
        FOR_AXES (a)
            sampling[f][a] = bh_sample_at(&solver->basis.at_gauss, &solver->mesh, on.cells, a,
                                          a < 2 ? derivatives[f][a] : 0);
        on.field[f] = memcpy(scratch->function + (2 + f) * ROOM,
                             bh_nodes_to_samples(sampling[f], scratch), bytes);
        on.stress[f] = memset(scratch->function + (2 + FIELDS + f) * ROOM, 0, bytes);
    }
    (job->what == TOO_STIFF ? bh_stress_too_stiff : bh_stress_slopes)(&on);
    int64_t nodes = box_volume(tile->nodes.read);
    double *load = memset(scratch->function + ROOM, 0, (size_t)nodes * sizeof *load);
    double per_scale = (double)(1 / solver->system->level->scale);
    for (int f = job->first_field; f < FIELDS; f++) {
        memcpy(scratch->function, on.stress[f], bytes);
        const double *part = bh_samples_to_nodes(sampling[f], scratch);
        for (int64_t i = 0; i < nodes; i++) load[i] += per_scale * part[i];
    }
    bh_crop(load, tile->nodes.read, tile->nodes.added, scratch->nodal);
    return BH_OK;
}

void bh_add_stress_load(bh_solver *solver, Neglected what, Vector *load) {
    bool needs_u = what == COEFFICIENT_SLOPES && solver->within_cells->foundation_varies;
    int64_t side = SIDE / (solver->mesh.degree + 1) - 3;
    Loading job = {solver, what, needs_u ? U : XX,
                   box_tiling(solver->mg.level->cells, (int64_t[]){side, side, 1})};
    const Vector *source = needs_u ? &solver->system->x : solver->bending;
    Pass pass = {job.tiles.count, true, source, load, &job, footprint, .work = load_tile};
    (void)bh_run_pass(solver, &pass, NULL); /* the device keeps a failure */
}
