/* Shares the degree-specialised kernels' work among threads. */
#include "cpu/device.h"

static const Kernels *kernels_for(const Share *share, bool discontinuous, int degree, Real real) {
    return (real == FLOAT32 ? share->cpu->set->single
                            : share->cpu->set->doubled)[discontinuous][degree];
}

static const VaryingKernels *varying_kernels(const Share *share, const Operator *matrix) {
    const InstructionSet *set = share->cpu->set;
    return (matrix->real == FLOAT32 ? set->varying_single
                                    : set->varying_doubled)[matrix->mesh.degree];
}

static Part part_of(const Share *share) {
    return (Part){share->part, share->parts, share->scratch};
}

static int64_t nodes_in(const Mesh *mesh, const BoxList *cells) {
    int64_t nodes = 0;
    for (int n = 0; n < cells->count; n++) nodes += box_volume(mesh_closure(mesh, cells->box[n]));
    return nodes;
}

typedef struct {
    const Operator *matrix;
    const BoxList *cells;
    const Vector *x, *b;
    Vector *y;
} ApplyJob;

static void apply_share(Share *share, const void *argument) {
    const ApplyJob *job = argument;
    const Mesh *mesh = &job->matrix->mesh;
    const Kernels *kernels =
        kernels_for(share, mesh->discontinuous, mesh->degree, job->matrix->real);
    const int *tile = kernels->apply_tile[mesh->dim - 2];
    for (int n = 0; n < job->cells->count; n++) {
        /* A cut repeats three layers, so columns are cut only to share them evenly. */
        Box cells = mesh_with_outer_cells(mesh, job->cells->box[n]);
        int64_t most[3] = {tile[0], tile[1], INT32_MAX};
        int64_t columns = box_tiling(cells, most).count;
        if (columns % share->parts)
            most[2] = max64(box_extent(cells, 2) / ceil_div(8 * share->parts, columns), 8);
        Tiling tiles = box_tiling(cells, most);
        for (int64_t t = share_begin(share, tiles.count); t < share_end(share, tiles.count); t++)
            kernels->apply(job->matrix, box_tile(&tiles, t), job->x, job->b, job->y,
                           share->scratch);
    }
}

static void apply_varying_share(Share *share, const void *argument) {
    const ApplyJob *job = argument;
    for (int n = 0; n < job->cells->count; n++)
        varying_kernels(share, job->matrix)
            ->apply(job->matrix, mesh_with_outer_cells(&job->matrix->mesh, job->cells->box[n]),
                    job->x, job->b, job->y, part_of(share));
}

void bh_cpu_apply(Device *device, const Operator *matrix, const BoxList *cells, const Vector *x,
                  const Vector *b, Vector *y) {
    ApplyJob job = {matrix, cells, x, b, y};
    bh_cpu_run(device, nodes_in(&matrix->mesh, cells),
               matrix->mesh.varies ? apply_varying_share : apply_share, &job, NULL);
}

static void smooth_share(Share *share, const void *argument) {
    const Smoothing *job = argument;
    if (job->matrix->mesh.varies)
        varying_kernels(share, job->matrix)->smooth(job, part_of(share));
    else
        kernels_for(share, job->matrix->mesh.discontinuous, job->matrix->mesh.degree,
                    job->matrix->real)
            ->smooth(job, share->part, share->parts, share->scratch);
}

void bh_cpu_smooth(Device *device, const Smoothing *smoothing) {
    bh_cpu_run(device, nodes_in(&smoothing->matrix->mesh, &smoothing->patches), smooth_share,
               smoothing, NULL);
}

typedef struct {
    const Transfer *transfer;
    Box nodes;
    bool restricting;
    double factor;
    const Vector *from;
    Vector *to;
} TransferJob;

static void transfer_share(Share *share, const void *argument) {
    const TransferJob *job = argument;
    const Kernels *kernels =
        kernels_for(share, job->transfer->discontinuous, job->transfer->degree, job->to->real);
    /* Each thread takes a slab of the last direction, cut into tiles that stay in the cache. */
    int last = job->transfer->dim - 1;
    Box slab = job->nodes;
    slab.lo[last] = job->nodes.lo[last] + share_begin(share, box_extent(job->nodes, last));
    slab.hi[last] = job->nodes.lo[last] + share_end(share, box_extent(job->nodes, last));
    const int64_t most[3] = {TRANSFER_TILE_X, last == 2 ? 128 : INT32_MAX, INT32_MAX};
    Tiling tiles = box_tiling(slab, most);
    for (int64_t t = 0; t < tiles.count; t++) {
        Box tile = box_tile(&tiles, t);
        if (job->restricting)
            kernels->restrict_to(job->transfer, tile, job->factor, job->from, job->to,
                                 share->scratch);
        else
            kernels->prolongate(job->transfer, tile, job->from, job->to, share->scratch);
    }
}

void bh_cpu_prolongate(Device *device, const Transfer *transfer, Box nodes, const Vector *coarse,
                       Vector *fine) {
    TransferJob job = {transfer, nodes, false, 1, coarse, fine};
    bh_cpu_run(device, box_volume(nodes), transfer_share, &job, NULL);
}

void bh_cpu_restrict(Device *device, const Transfer *transfer, Box nodes, double factor,
                     const Vector *fine, Vector *coarse) {
    TransferJob job = {transfer, nodes, true, factor, fine, coarse};
    bh_cpu_run(device, box_volume(nodes), transfer_share, &job, NULL);
}
