/* Moves boxes of values between a dense array and a vector, through the workspace. */
#include <stdlib.h>

#include "cpu/pool.h"
#include "gpu/assembly.h"

/* The host's side of the copies: pinned memory, and the threads that fill it. */
typedef struct Staging {
    double *pinned;
    int64_t count;
    Pool *pool;
    int threads;
} Staging;

/* Pieces that fit in the workspace and are contiguous in the array. */
static Tiling pieces_of(const GpuDevice *gpu, Box nodes) {
    int64_t room = (int64_t)(gpu->workspace_bytes / FLOAT64), most[3];
    FOR_AXES (a) {
        most[a] = max64(room, 1);
        room /= max64(box_extent(nodes, a), 1);
    }
    return box_tiling(nodes, most);
}

static int64_t start_of(Box piece, Box nodes) {
    return vector_index(&(Vector){.nodes = nodes}, piece.lo[0], piece.lo[1], piece.lo[2]);
}

void bh_gpu_start_read(Device *device, const Vector *x, Box nodes, double *values) {
    GpuDevice *gpu = bh_gpu_enter(device);
    Tiling pieces = pieces_of(gpu, nodes);
    for (int64_t n = 0; n < pieces.count; n++) {
        Box piece = box_tile(&pieces, n);
        bh_gpu_combine(device, piece, 1, x, 0, &(Vector){gpu->workspace, FLOAT64, piece});
        GPU_CALL(gpu, cudaMemcpyAsync, values + start_of(piece, nodes), gpu->workspace,
                 box_volume(piece) * FLOAT64, cudaMemcpyDefault, gpu->compute);
    }
}

void bh_gpu_start_add(Device *device, Vector *x, Box nodes, const double *values) {
    GpuDevice *gpu = bh_gpu_enter(device);
    Tiling pieces = pieces_of(gpu, nodes);
    for (int64_t n = 0; n < pieces.count; n++) {
        Box piece = box_tile(&pieces, n);
        GPU_CALL(gpu, cudaMemcpyAsync, gpu->workspace, values + start_of(piece, nodes),
                 box_volume(piece) * FLOAT64, cudaMemcpyDefault, gpu->compute);
        bh_gpu_combine(device, piece, 1, &(Vector){gpu->workspace, FLOAT64, piece}, 1, x);
    }
}

void bh_gpu_finish(Device *device) {
    GpuDevice *gpu = bh_gpu_enter(device);
    bh_gpu_wait(gpu, gpu->compute);
}

void bh_gpu_read(Device *device, const Vector *x, Box nodes, double *values) {
    bh_gpu_finish(device); /* a copy to pageable memory would wait without watching */
    bh_gpu_start_read(device, x, nodes, values);
    bh_gpu_finish(device);
}

void bh_gpu_add(Device *device, Vector *x, Box nodes, const double *values) {
    bh_gpu_start_add(device, x, nodes, values);
    bh_gpu_finish(device); /* the caller may now reuse the array */
}

static Staging *staging_of(GpuDevice *gpu) {
    if (!gpu->staging) gpu->staging = calloc(1, sizeof *gpu->staging);
    if (!gpu->staging) bh_gpu_fail(gpu, "preparing copies", "the host is out of memory");
    return gpu->staging;
}

double *bh_gpu_pin(Device *device, int64_t count) {
    Staging *staging = staging_of((GpuDevice *)device);
    if (!staging) return NULL;
    if (count <= staging->count) return staging->pinned;
    GpuDevice *gpu = bh_gpu_enter(device);
    bh_gpu_wait(gpu, gpu->compute);
    if (staging->pinned) GPU_CALL(gpu, cudaFreeHost, staging->pinned);
    bool pinned = GPU_CALL(gpu, cudaMallocHost, (void **)&staging->pinned, count * FLOAT64);
    staging->count = pinned ? count : 0;
    if (!pinned) staging->pinned = NULL;
    return staging->pinned;
}

Pool *bh_gpu_host_threads(Device *device, int *threads) {
    Staging *staging = staging_of((GpuDevice *)device);
    if (!staging) return NULL;
    if (!staging->pool) {
        staging->threads = *threads;
        staging->pool = bh_pool_open(&staging->threads);
    }
    *threads = staging->threads;
    return staging->pool;
}

void bh_gpu_close_staging(GpuDevice *gpu) {
    Staging *staging = gpu->staging;
    if (!staging) return;
    if (staging->pool) bh_pool_close(staging->pool);
    if (staging->pinned) GPU_CALL(gpu, cudaFreeHost, staging->pinned);
    free(staging);
    gpu->staging = NULL;
}
