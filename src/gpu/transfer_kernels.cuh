/* Prolongation and restriction. A thread takes one fine x under one coarse cell in y and z, and
 * sweeps those two directions in registers. */
#ifndef BH_GPU_TRANSFER_KERNELS_CUH
#define BH_GPU_TRANSFER_KERNELS_CUH

enum {
    TRANSFER_THREADS = 128,
    /* Coarse cells whose fine nodes, with those of a cell below that adds to them, have a thread
       each. */
    RESTRICT_CELLS = (TRANSFER_THREADS - 2) / (2 * CELL_STRIDE) - SHARED_NODES,
};

/* An Interpolation's tables, and the box of the job, all counted from the tables' first entries. */
struct Direction {
    const int32_t *cell, *start;
    const real *by_node, *by_weight;
    int nodes;
    int lo, hi;            /* the nodes to write */
    int first_cell, cells; /* the coarse cells to visit */
};

struct TransferJob {
    Direction axis[3];
    View<real> fine, coarse;
    real factor;
    int blocks_x;
};

DEVICE real weight_of(const Direction &d, int node, int j) {
    return d.by_node[node * WEIGHT_ROW + j];
}

/* In 2D the direction z has one plane, and no tables. */
DEVICE void prolongate_column(const TransferJob &job, bool flat) {
    const Direction &X = job.axis[0], &Y = job.axis[1], &Z = job.axis[2];
    Triple block = split_index(blockIdx.x, job.blocks_x, Y.cells);
    int x = X.lo + block.x * TRANSFER_THREADS + (int)threadIdx.x;
    int cell_y = Y.first_cell + block.y, cell_z = Z.first_cell + block.z;
    if (x >= X.hi) return;

    real along_x[K + 1][K + 1] = {};
    const real *coarse =
        job.coarse.at(CELL_STRIDE * X.cell[x], CELL_STRIDE * cell_y, CELL_STRIDE * cell_z);
    FOR_UNROLLED (i, K + 1) {
        real weight = X.by_weight[(int64_t)i * X.nodes + x];
        FOR_UNROLLED (l, flat ? 1 : K + 1)
            FOR_UNROLLED (j, K + 1)
                along_x[l][j] += weight * coarse[i + j * job.coarse.row + l * job.coarse.plane];
    }
    int end_z = flat ? 1 : min(Z.start[cell_z + 1], Z.hi);
    int begin_y = max(Y.start[cell_y], Y.lo), end_y = min(Y.start[cell_y + 1], Y.hi);
    for (int z = flat ? 0 : max(Z.start[cell_z], Z.lo); z < end_z; z++) {
        real along_z[K + 1] = {};
        FOR_UNROLLED (l, flat ? 1 : K + 1) {
            real weight = flat ? 1 : weight_of(Z, z, l);
            FOR_UNROLLED (j, K + 1) along_z[j] += weight * along_x[l][j];
        }
        for (int y = begin_y; y < end_y; y++) {
            real sum = 0;
            FOR_UNROLLED (j, K + 1) sum += weight_of(Y, y, j) * along_z[j];
            *job.fine.at(x, y, z) += sum;
        }
    }
}

/* The cell below a coarse cell adds only to a vertex that they share. */
DEVICE int first_below(const Direction &d, int cell) {
    return d.start[SHARED_NODES && CELL_STRIDE * cell >= d.lo ? cell - 1 : cell];
}

DEVICE void restrict_row(const Direction &d, int cell, const real *line, int64_t stride,
                         real sums[CELL_STRIDE]) {
    FOR_UNROLLED (j, CELL_STRIDE) sums[j] = 0;
    int own = d.start[cell], end = d.start[cell + 1];
    for (int n = first_below(d, cell); n < own && SHARED_NODES; n++)
        sums[0] += weight_of(d, n, K) * line[n * stride];
    for (int n = own; n < end; n++) {
        real value = line[n * stride];
        FOR_UNROLLED (j, CELL_STRIDE) sums[j] += weight_of(d, n, j) * value;
    }
}

DEVICE void restrict_column(const TransferJob &job, bool flat, int x, int cell_y, int cell_z,
                            real sums[CELL_STRIDE][CELL_STRIDE]) {
    const Direction &Z = job.axis[2];
    if (flat) return restrict_row(job.axis[1], cell_y, job.fine.at(x, 0, 0), job.fine.row, sums[0]);
    int own = Z.start[cell_z], end = Z.start[cell_z + 1];
    for (int z = first_below(Z, cell_z); z < end; z++) {
        real along_y[CELL_STRIDE];
        restrict_row(job.axis[1], cell_y, job.fine.at(x, 0, z), job.fine.row, along_y);
        FOR_UNROLLED (l, CELL_STRIDE) {
            real weight = z >= own || !SHARED_NODES ? weight_of(Z, z, l)
                          : l == 0                  ? weight_of(Z, z, K)
                                                    : 0;
            FOR_UNROLLED (j, CELL_STRIDE) sums[l][j] += weight * along_y[j];
        }
    }
}

DEVICE void restrict_block(const TransferJob &job, bool flat) {
    enum { PITCH = TRANSFER_THREADS + 1 };
    real *rows = (real *)shared_memory;
    const Direction &X = job.axis[0], &Y = job.axis[1], &Z = job.axis[2];
    Triple block = split_index(blockIdx.x, job.blocks_x, Y.cells);
    int first = X.first_cell + block.x * RESTRICT_CELLS, t = (int)threadIdx.x;
    int cells = min(RESTRICT_CELLS, X.first_cell + X.cells - first), origin = first_below(X, first);
    int cell_y = Y.first_cell + block.y, cell_z = Z.first_cell + block.z,
        count = flat ? CELL_STRIDE : CELL_STRIDE * CELL_STRIDE;

    if (origin + t < X.start[first + cells]) {
        real sums[CELL_STRIDE][CELL_STRIDE] = {};
        restrict_column(job, flat, origin + t, cell_y, cell_z, sums);
        FOR_UNROLLED (row, count)
            rows[row * PITCH + t] = sums[row / CELL_STRIDE][row % CELL_STRIDE];
    }
    __syncthreads();

    for (int item = t; item < count * cells; item += TRANSFER_THREADS) {
        int row = item % count, cell = first + item / count;
        int y = CELL_STRIDE * cell_y + row % CELL_STRIDE,
            z = CELL_STRIDE * cell_z + row / CELL_STRIDE;
        if (y < Y.lo || y >= Y.hi || z < Z.lo || z >= Z.hi) continue;
        real sums[CELL_STRIDE];
        restrict_row(X, cell, rows + row * PITCH - origin, 1, sums);
        FOR_UNROLLED (j, CELL_STRIDE)
            if (CELL_STRIDE * cell + j >= X.lo && CELL_STRIDE * cell + j < X.hi)
                *job.coarse.at(CELL_STRIDE * cell + j, y, z) = job.factor * sums[j];
    }
}

__global__ void __launch_bounds__(TRANSFER_THREADS)
    prolongate_2d(const __grid_constant__ TransferJob job) {
    prolongate_column(job, true);
}

__global__ void __launch_bounds__(TRANSFER_THREADS)
    prolongate_3d(const __grid_constant__ TransferJob job) {
    prolongate_column(job, false);
}

__global__ void __launch_bounds__(TRANSFER_THREADS)
    restrict_2d(const __grid_constant__ TransferJob job) {
    restrict_block(job, true);
}

__global__ void __launch_bounds__(TRANSFER_THREADS)
    restrict_3d(const __grid_constant__ TransferJob job) {
    restrict_block(job, false);
}

static TransferJob transfer_job(const Transfer *transfer, Box nodes, bool nodes_are_fine,
                                const Vector *fine, const Vector *coarse) {
    TransferJob job = {};
    job.axis[2].hi = job.axis[2].cells = 1;
    int64_t fine_origin[3] = {}, coarse_origin[3] = {};
    for (int a = 0; a < transfer->dim; a++) {
        const Interpolation *line = &transfer->axis[a];
        fine_origin[a] = line->first_node;
        coarse_origin[a] = CELL_STRIDE * line->first_cell;
        int64_t origin = nodes_are_fine ? fine_origin[a] : coarse_origin[a];
        int lo = (int)(nodes.lo[a] - origin), hi = (int)(nodes.hi[a] - origin);
        const int32_t *cell = (const int32_t *)line->cell.host;
        int first = nodes_are_fine ? cell[lo] : lo / CELL_STRIDE;
        int last = nodes_are_fine ? cell[hi - 1] : (hi - 1) / CELL_STRIDE;
        job.axis[a] = {(const int32_t *)line->cell.device,
                       (const int32_t *)line->start.device,
                       (const real *)line->by_node.device,
                       (const real *)line->by_weight.device,
                       (int)line->nodes,
                       lo,
                       hi,
                       first,
                       last + 1 - first};
    }
    job.fine = view_from<real>(fine, fine_origin);
    job.coarse = view_from<real>(coarse, coarse_origin);
    return job;
}

static Grid transfer_grid(const TransferJob &job, size_t shared_bytes) {
    return {(int64_t)job.blocks_x * job.axis[1].cells * job.axis[2].cells, TRANSFER_THREADS,
            shared_bytes};
}

static void prolongate_box(GpuDevice *gpu, const Transfer *transfer, Box nodes,
                           const Vector *coarse, Vector *fine) {
    TransferJob job = transfer_job(transfer, nodes, true, fine, coarse);
    job.blocks_x = (int)ceil_div(box_extent(nodes, 0), TRANSFER_THREADS);
    launch(gpu, gpu->compute, transfer->dim == 2 ? prolongate_2d : prolongate_3d,
           transfer_grid(job, 0), job);
}

static void restrict_box(GpuDevice *gpu, const Transfer *transfer, Box nodes, double factor,
                         const Vector *fine, Vector *coarse) {
    TransferJob job = transfer_job(transfer, nodes, false, fine, coarse);
    job.factor = (real)factor;
    job.blocks_x = (int)ceil_div(job.axis[0].cells, RESTRICT_CELLS);
    size_t shared_bytes =
        sizeof(real[CELL_STRIDE][TRANSFER_THREADS + 1]) * (transfer->dim == 2 ? 1 : CELL_STRIDE);
    launch(gpu, gpu->compute, transfer->dim == 2 ? restrict_2d : restrict_3d,
           transfer_grid(job, shared_bytes), job);
}

#endif
