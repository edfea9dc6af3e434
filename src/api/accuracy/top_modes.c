#include "api/accuracy/top_modes.h"

#include <string.h>

#include "api/data/pass.h"

static const double SHARE_OF_SECOND = 0.25;

static wide legendre(int degree, wide x) {
    wide below = 0, own = degree >= 0;
    for (int n = 0; n < degree; n++) {
        wide next = ((2 * n + 1) * x * own - n * below) / (n + 1);
        below = own;
        own = next;
    }
    return own;
}

/* A polynomial whose second derivative is Legendre's of degree m. */
static wide integrated_twice(int m, wide x) {
    wide own = legendre(m, x);
    return ((legendre(m + 2, x) - own) / (2 * m + 3) - (own - legendre(m - 2, x)) / (2 * m - 1)) /
           (2 * m + 1);
}

static TopMode mode_of_degree(const Basis *basis, int degree, double share) {
    const Quadrature *rule = &basis->at_gauss.rule;
    int m = degree - 2;
    TopMode mode;
    for (int j = 0; j <= basis->degree; j++) {
        wide x = basis->node[j], amplitude = 0;
        wide chord = (1 - x) * integrated_twice(m, -1) + x * integrated_twice(m, 1);
        mode.shape[j] = (double)((integrated_twice(m, 2 * x - 1) - chord) / 4);
        for (int q = 0; q < rule->count; q++)
            amplitude += rule->weight[q] * legendre(m, 2 * rule->point[q] - 1) *
                         basis->at_gauss.value[2][q][j];
        mode.amplitude[j] = (double)(share * (2 * m + 1) * amplitude);
    }
    return mode;
}

TopModes bh_top_modes(const Basis *basis) {
    TopModes modes = {1, {mode_of_degree(basis, basis->degree, 1)}};
    if (basis->degree >= 5)
        modes.mode[modes.count++] = mode_of_degree(basis, basis->degree - 1, SHARE_OF_SECOND);
    return modes;
}

typedef struct {
    const Mesh *mesh;
    TopModes modes;
    bool transposed;
    Tiling tiles;
} Lowering;

static Box cells_of(const Lowering *job, int64_t index) {
    return mesh_grow(job->mesh, box_tile(&job->tiles, index), uniform_reach(1, 0));
}

static Footprint footprint(const void *lowering, int64_t index) {
    const Lowering *job = lowering;
    return (Footprint){mesh_closure(job->mesh, cells_of(job, index)),
                       mesh_owned_nodes(job->mesh, box_tile(&job->tiles, index))};
}

/* A row of cells, or a row of nodes with its cells: `count` runs of nodes, `stride` apart. */
typedef struct {
    int degree, count, stride;
    int step; /* from node to node in a run */
} Runs;

static inline void add_mode(Runs runs, const double *test, const double *shape,
                            const double *values, double *loss) {
    double amplitude[TILE_POINTS] = {0};
    for (int j = 0; j <= runs.degree; j++)
        for (int i = 0; i < runs.count; i++)
            amplitude[i] += test[j] * values[j * runs.step + i * runs.stride];
    for (int j = 0; j <= runs.degree; j++)
        for (int i = 0; i < runs.count; i++)
            loss[j * runs.step + i * runs.stride] += shape[j] * amplitude[i];
}

/* loss += the modes of `values` along a direction. */
static void add_along(const Lowering *job, const int extent[3], int axis, const double *values,
                      double *loss) {
    int k = job->mesh->degree, cells = (extent[axis] - 1) / k;
    Runs runs = axis ? (Runs){k, extent[0], 1, extent[0]} : (Runs){k, cells, k, 1};
    int rows = axis ? cells : extent[1], row = axis ? k * extent[0] : extent[0];
    for (const TopMode *mode = job->modes.mode; mode < job->modes.mode + job->modes.count; mode++) {
        const double *test = job->transposed ? mode->shape : mode->amplitude,
                     *shape = job->transposed ? mode->amplitude : mode->shape;
        for (int first = 0; first < rows * row; first += row)
            add_mode(runs, test, shape, values + first, loss + first);
    }
}

/* A load is on the unknowns alone, and counts once. */
static void clear_others(const Mesh *mesh, Box nodes, double *values) {
    BoxList others = box_shell(nodes, mesh_originals(mesh, mesh_unknowns(mesh, nodes)));
    for (const Box *box = others.box; box < others.box + others.count; box++)
        for (int64_t y = box->lo[1]; y < box->hi[1]; y++)
            memset(values + (y - nodes.lo[1]) * box_extent(nodes, 0) + box->lo[0] - nodes.lo[0], 0,
                   (size_t)box_extent(*box, 0) * sizeof *values);
}

/* The loss along x, and the loss along y of what is left. */
static bh_status lower_tile(const void *lowering, const Tile *tile, bh_error *error) {
    (void)error;
    const Lowering *job = lowering;
    double *values = tile->scratch->nodal, *loss = tile->scratch->function;
    Block block = bh_nodal_block(job->mesh, cells_of(job, tile->index), tile->scratch);
    int64_t count = box_volume(tile->nodes.read);
    if (job->transposed) clear_others(job->mesh, tile->nodes.read, values);
    memset(loss, 0, (size_t)count * sizeof *loss);
    add_along(job, block.extent, 0, values, loss);
    for (int64_t i = 0; i < count; i++) values[i] -= loss[i];
    add_along(job, block.extent, 1, values, loss);
    bh_crop(loss, tile->nodes.read, tile->nodes.added, values);
    return BH_OK;
}

void bh_add_top_modes(bh_solver *solver, bool transposed, const Vector *source, Vector *target) {
    Lowering job = {&solver->mesh, bh_top_modes(&solver->basis), transposed,
                    bh_host_tiles(&solver->mesh, solver->mg.level->cells)};
    Pass pass = {job.tiles.count, true, source, target, &job, footprint, .work = lower_tile};
    (void)bh_run_pass(solver, &pass, NULL); /* the device keeps a failure */
}
