/* Failures and waiting. */
#include <sched.h>

#include "base/error.h"
#include "gpu/device.h"

GpuDevice *bh_gpu_enter(Device *device) {
    GpuDevice *gpu = (GpuDevice *)device;
    if (!gpu->held) GPU_CALL(gpu, cudaSetDevice, gpu->ordinal);
    return gpu;
}

void bh_gpu_fail(GpuDevice *gpu, const char *call, const char *cause) {
    if (gpu->failed) return;
    gpu->failed = true;
    bh_describe(&gpu->failure, "%s failed on %s: %s", call, gpu->base.name, cause);
}

bool bh_gpu_note(GpuDevice *gpu, cudaError_t code, const char *call) {
    if (code != cudaSuccess) bh_gpu_fail(gpu, call, cudaGetErrorString(code));
    return code == cudaSuccess;
}

void bh_gpu_wait(GpuDevice *gpu, cudaStream_t stream) {
    if (!gpu->watch) {
        GPU_CALL(gpu, cudaStreamSynchronize, stream);
        return;
    }
    cudaError_t state = cudaSuccess;
    while ((state = cudaStreamQuery(stream)) == cudaErrorNotReady) {
        gpu->watch(gpu->watcher);
        sched_yield(); /* to NCCL's own threads */
    }
    bh_gpu_note(gpu, state, "cudaStreamQuery");
}

/* A wait refers to the event as last recorded, so one event serves for all. */
void bh_gpu_order(GpuDevice *gpu, cudaStream_t busy, cudaStream_t waiting) {
    GPU_CALL(gpu, cudaEventRecord, gpu->handoff, busy);
    GPU_CALL(gpu, cudaStreamWaitEvent, waiting, gpu->handoff, 0);
}
