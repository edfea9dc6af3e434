/* The coarser mesh's solution is the projection of ours in the energy product, so it needs no data.
 * With d what interpolation on pairs of cells loses, the difference is d less its own projection.
 * One cycle on the coarser mesh finds that well enough, since d is as small as the result. */
#include "api/results/coarse_difference.h"

#include <math.h>
#include <string.h>

#include "api/data/pass.h"
#include "mg/restraint/restraint.h"

enum { PAIR_NODES = 2 * MAX_NODES, PADDED_NODES = 16 };

/* Replaces the values on a run of nodes by those of a polynomial through its two ends. */
typedef struct {
    int nodes;
    double weight[PAIR_NODES][PADDED_NODES]; /* by input, then output */
} Flattening;

static Flattening flatten_pair(const Basis *basis, int stride) {
    int k = basis->degree;
    Flattening pair = {.nodes = stride + k + 1};
    for (int out = 0; out < pair.nodes; out++) {
        wide coarse[MAX_NODES], fine[MAX_NODES];
        bh_basis_at(basis, (out > k ? 1 + basis->node[out - stride] : basis->node[out]) / 2, 0,
                    coarse);
        for (int c = 0; c <= k; c++) {
            int cell = basis->node[c] > 0.5;
            bh_basis_at(basis, 2 * basis->node[c] - cell, 0, fine);
            for (int j = 0; j <= k; j++)
                pair.weight[cell * stride + j][out] += (double)(coarse[c] * fine[j]);
        }
    }
    return pair;
}

/* A lone cell has no partner, and loses degrees instead: its middle nodes follow the others. It
 * always loses an even one, since symmetry often removes the odd ones. */
static Flattening flatten_cell(const Basis *basis) {
    int k = basis->degree, first = k / 2, last = first + k % 2;
    Flattening cell = {.nodes = k + 1};
    for (int j = 0; j <= k; j++) {
        if (j >= first && j <= last) continue;
        for (int out = 0; out <= k; out++) {
            wide lagrange = 1;
            for (int i = 0; i <= k; i++)
                if (i != j && (i < first || i > last))
                    lagrange *=
                        (basis->node[out] - basis->node[i]) / (basis->node[j] - basis->node[i]);
            cell.weight[j][out] = (double)lagrange;
        }
    }
    return cell;
}

/* Rewrites the inner rows from `first` on. A row is `width` values. */
static void flatten_run(const Flattening *run, int first, int width, double *rows) {
    for (int x = 0; x < width; x++) {
        double flat[PADDED_NODES] = {0};
        for (int in = 0; in < run->nodes; in++)
            for (int out = 0; out < PADDED_NODES; out++)
                flat[out] += run->weight[in][out] * rows[in * width + x];
        for (int out = first; out < run->nodes - 1; out++) rows[out * width + x] = flat[out];
    }
}

/* The last of an odd count of cells pairs with its neighbour, before that one changes. */
static void flatten_along(const Mesh *mesh, Box cells, int axis, const Flattening *run,
                          const int extent[3], double *values) {
    int count = (int)box_extent(cells, axis), start = (int)(cells.lo[axis] % 2);
    int stride = mesh_cell_stride(mesh);
    BlockLines along = block_lines(extent, axis);
    for (int line = 0; line < along.lines; line++, values += along.length * along.width) {
        if (count == 1) flatten_run(run, 1, along.width, values);
        if (count > 1 && cells.hi[axis] % 2)
            flatten_run(run, mesh->degree + 1, along.width,
                        values + (count - 2) * stride * along.width);
        for (int cell = start; cell + 2 <= count; cell += 2)
            flatten_run(run, 1, along.width, values + cell * stride * along.width);
    }
}

static Box with_partners(const Mesh *mesh, Box cells) {
    FOR_AXES (a) {
        cells.lo[a] = min64(cells.lo[a] - cells.lo[a] % 2, mesh->axis[a].cells - 2);
        cells.hi[a] += cells.hi[a] % 2;
    }
    return box_intersect(cells, mesh_cells(mesh));
}

typedef struct {
    const Mesh *mesh;
    Flattening pair, lone;
    Tiling tiles;
} Coarsening;

static Footprint footprint(const void *coarsening, int64_t index) {
    const Coarsening *job = coarsening;
    Box tile = box_tile(&job->tiles, index);
    return (Footprint){mesh_closure(job->mesh, with_partners(job->mesh, tile)),
                       mesh_owned_nodes(job->mesh, tile)};
}

static bh_status find_loss_on_tile(const void *coarsening, const Tile *tile, bh_error *error) {
    (void)error;
    const Coarsening *job = coarsening;
    const Mesh *mesh = job->mesh;
    Box cells = with_partners(mesh, box_tile(&job->tiles, tile->index));
    Block block = bh_nodal_block(mesh, cells, tile->scratch);
    int64_t count = box_volume(tile->nodes.read);
    double *flat = memcpy(tile->scratch->function, block.values, (size_t)count * sizeof *flat);
    for (int a = 0; a < mesh->dim; a++)
        flatten_along(mesh, cells, a, mesh->axis[a].cells > 1 ? &job->pair : &job->lone,
                      block.extent, flat);
    for (int64_t i = 0; i < count; i++) flat[i] = block.values[i] - flat[i];
    bh_crop(flat, tile->nodes.read, tile->nodes.added, tile->scratch->nodal);
    return BH_OK;
}

static void find_interpolation_loss(bh_solver *solver, Vector *loss) {
    Coarsening job = {&solver->mesh, flatten_pair(&solver->basis, mesh_cell_stride(&solver->mesh)),
                      flatten_cell(&solver->basis),
                      bh_host_tiles(&solver->mesh, solver->mg.level->cells)};
    solver->mg.backend->zero(solver->mg.device, loss);
    Pass pass = {job.tiles.count,          true, solver->bending, loss, &job, footprint,
                 .work = find_loss_on_tile};
    (void)bh_run_pass(solver, &pass, NULL); /* the device keeps a failure */
}

/* The first level that is coarser in every direction in which any level is. */
static int coarser_level(const Hierarchy *hierarchy, bool *in_every_direction) {
    const Mesh *finest = &hierarchy->level[0].mesh;
    int first = 0;
    *in_every_direction = true;
    for (int a = 0; a < finest->dim; a++) {
        int l = 0;
        while (l < hierarchy->levels &&
               hierarchy->level[l].mesh.axis[a].cells == finest->axis[a].cells)
            l++;
        *in_every_direction &= l < hierarchy->levels;
        if (l < hierarchy->levels && l > first) first = l;
    }
    return first;
}

/* Both solutions rest on the supports. What the coarser one misses there moves the whole plate. */
static void rest_on_supports(System *system, Vector *difference) {
    Restraint *re = system->restraint;
    memset(re->change, 0, re->statics * sizeof *re->change);
    bh_read_points_and_faces(system, &re->points, difference, re->change);
    system->mg->backend->zero(system->mg->device, &system->r);
    bh_restrained_cycle(system, &system->r, &system->q);
    bh_add_motions(system, re->change, &system->q);
    bh_system_combine(system, 1, &system->q, 1, difference);
}

void bh_find_coarse_difference(bh_solver *solver) {
    System *system = solver->system;
    find_interpolation_loss(solver, &system->p);
    bh_system_apply(system, &system->p, NULL, &system->q);
    double norm = sqrt(bh_system_squared_norm(system, &system->q));
    bool in_every_direction;
    int level = coarser_level(&solver->hierarchy, &in_every_direction);
    if (level == 0 || !isnormal(norm)) return;
    double scale = ldexp(1, -ilogb(norm));
    bh_system_combine(system, scale, &system->q, 0, &system->level->b);
    bh_cycle_below(&solver->mg, level);
    /* In a direction that is never coarsened, the projection takes all of d. So add d again. */
    bh_system_combine(system, -1 / scale, &system->level->x, in_every_direction ? 1 : 2,
                      &system->p);
    if (solver->options.support_count > 0) rest_on_supports(system, &system->p);
    bh_system_update_ghosts(system, &system->p);
    /* This waits for the device, so that no rank goes on to MPI with its exchange still queued. */
    (void)bh_system_squared_norm(system, &system->p);
}
