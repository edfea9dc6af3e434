/* Adds products of one line of values per direction to a vector. */
#include "gpu/assembly.h"
#include "gpu/launch.cuh"

/* A warp takes one stretch of a row. */
enum { THREADS = 256, WARPS = THREADS / WARP, STRETCH = 16 * WARP };

struct Product {
    View<double> x;
    const double *lines;
    int length, height, per_row;
    unsigned stretches;
};

static __global__ void add_product(const __grid_constant__ Product job) {
    unsigned stretch = blockIdx.x * WARPS + threadIdx.x / WARP;
    if (stretch >= job.stretches) return;
    Triple at = split_index(stretch, job.per_row, job.height);
    double in_y = job.lines[job.length + at.y], in_z = job.lines[job.length + job.height + at.z];
    int end = min((at.x + 1) * STRETCH, job.length);
    for (int i = at.x * STRETCH + (int)threadIdx.x % WARP; i < end; i += WARP)
        *job.x.at(i, at.y, at.z) += job.lines[i] * in_y * in_z;
}

void bh_gpu_add_product(Device *device, Vector *x, Box nodes, const double *lines) {
    GpuDevice *gpu = bh_gpu_enter(device);
    int64_t length = box_extent(nodes, 0), height = box_extent(nodes, 1);
    int64_t depth = box_extent(nodes, 2), per_row = ceil_div(length, STRETCH);
    size_t bytes = (size_t)(length + height + depth) * FLOAT64;
    if (bytes > gpu->workspace_bytes) return bh_gpu_fail(gpu, "a product", "it is too long");
    GPU_CALL(gpu, cudaMemcpyAsync, gpu->workspace, lines, bytes, cudaMemcpyHostToDevice,
             gpu->compute);
    Product job = {view_from<double>(x, nodes.lo),
                   (const double *)gpu->workspace,
                   (int)length,
                   (int)height,
                   (int)per_row,
                   (unsigned)(per_row * height * depth)};
    launch(gpu, gpu->compute, add_product, {ceil_div(job.stretches, WARPS), THREADS, 0}, job);
    bh_gpu_wait(gpu, gpu->compute); /* the caller may now reuse the lines */
}
