/* Moves boxes of values between a dense array and a vector, through the workspace. */
#include "gpu/assembly.h"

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

void bh_gpu_read(Device *device, const Vector *x, Box nodes, double *values) {
    GpuDevice *gpu = bh_gpu_enter(device);
    bh_gpu_wait(gpu, gpu->compute); /* a copy to pageable memory would wait without watching */
    Tiling pieces = pieces_of(gpu, nodes);
    for (int64_t n = 0; n < pieces.count; n++) {
        Box piece = box_tile(&pieces, n);
        bh_gpu_combine(device, piece, 1, x, 0, &(Vector){gpu->workspace, FLOAT64, piece});
        GPU_CALL(gpu, cudaMemcpyAsync, values + start_of(piece, nodes), gpu->workspace,
                 box_volume(piece) * FLOAT64, cudaMemcpyDefault, gpu->compute);
    }
    bh_gpu_wait(gpu, gpu->compute);
}

void bh_gpu_add(Device *device, Vector *x, Box nodes, const double *values) {
    GpuDevice *gpu = bh_gpu_enter(device);
    Tiling pieces = pieces_of(gpu, nodes);
    for (int64_t n = 0; n < pieces.count; n++) {
        Box piece = box_tile(&pieces, n);
        GPU_CALL(gpu, cudaMemcpyAsync, gpu->workspace, values + start_of(piece, nodes),
                 box_volume(piece) * FLOAT64, cudaMemcpyDefault, gpu->compute);
        bh_gpu_combine(device, piece, 1, &(Vector){gpu->workspace, FLOAT64, piece}, 1, x);
    }
    bh_gpu_wait(gpu, gpu->compute); /* the caller may now reuse the array */
}

void bh_gpu_close_staging(GpuDevice *gpu) {
    gpu->staging = NULL;
}
