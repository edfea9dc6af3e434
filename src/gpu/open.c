/* Opens and closes a device. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "backend/traits.h"
#include "base/error.h"
#include "gpu/assembly.h"
#include "gpu/device.h"
#include "gpu/gpu.h"

void bh_gpu_close(Device *device) {
    GpuDevice *gpu = bh_gpu_enter(device);
    bh_gpu_close_staging(gpu);
    for (int i = 0; i < gpu->stopwatch.created; i++)
        GPU_CALL(gpu, cudaEventDestroy, gpu->stopwatch.mark[i]);
    if (gpu->handoff) GPU_CALL(gpu, cudaEventDestroy, gpu->handoff);
    if (gpu->halo) GPU_CALL(gpu, cudaStreamDestroy, gpu->halo);
    if (gpu->compute) GPU_CALL(gpu, cudaStreamDestroy, gpu->compute);
    if (gpu->sums) GPU_CALL(gpu, cudaFreeHost, gpu->sums);
    GPU_CALL(gpu, cudaFree, gpu->partial_sums);
    GPU_CALL(gpu, cudaFree, gpu->workspace);
    free(gpu);
}

static bool identify(GpuDevice *gpu) {
    struct cudaDeviceProp properties;
    if (!GPU_CALL(gpu, cudaGetDeviceProperties, &properties, gpu->ordinal)) return false;
    gpu->uuid = properties.uuid;
    gpu->base.emulated = strstr(properties.name, "Emulated") != NULL;
    const unsigned char *id = (const unsigned char *)properties.uuid.bytes;
    (void)snprintf(gpu->base.name, sizeof gpu->base.name,
                   "%.200s (device %d, GPU-%02x%02x%02x%02x)", properties.name, gpu->ordinal, id[0],
                   id[1], id[2], id[3]);
    return true;
}

/* The streams do not wait for the default stream, which belongs to the caller. */
static bool start(GpuDevice *gpu) {
    int least = 0, greatest = 0;
    unsigned apart = cudaStreamNonBlocking;
    gpu->workspace_bytes = gpu_workspace_bytes(0);
    bool started =
        GPU_CALL(gpu, cudaSetDevice, gpu->ordinal) && identify(gpu) &&
        bh_gpu_note(gpu, bh_gpu_find_code(),
                    "loading the kernels (see CMAKE_CUDA_ARCHITECTURES)") &&
        GPU_CALL(gpu, cudaDeviceGetStreamPriorityRange, &least, &greatest) &&
        GPU_CALL(gpu, cudaStreamCreateWithPriority, &gpu->compute, apart, least) &&
        GPU_CALL(gpu, cudaStreamCreateWithPriority, &gpu->halo, apart, greatest) &&
        GPU_CALL(gpu, cudaEventCreateWithFlags, &gpu->handoff, cudaEventDisableTiming) &&
        GPU_CALL(gpu, cudaMalloc, &gpu->workspace, gpu->workspace_bytes) &&
        GPU_CALL(gpu, cudaMalloc, (void **)&gpu->partial_sums, sizeof(double[SUM_BLOCKS + 1][2])) &&
        GPU_CALL(gpu, cudaMallocHost, (void **)&gpu->sums, sizeof(double[2]));
    Stopwatch *watch = &gpu->stopwatch;
    while (started && watch->created < MAX_MARKS) {
        started = GPU_CALL(gpu, cudaEventCreate, &watch->mark[watch->created]);
        watch->created += started;
    }
    return started;
}

bh_status bh_gpu_open(int choice, Device **device, bh_error *error) {
    int visible = 0, driver = 0;
    if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0)
        return BH_FAIL(error, BH_FAILED, "no CUDA driver is installed");
    if (CUDART_VERSION >= 12010 && driver < 12010) /* see PARAMETER_BYTES */
        return BH_FAIL(error, BH_FAILED, "this build needs a CUDA driver of version 530 or later");
    cudaError_t code = cudaGetDeviceCount(&visible);
    if (code != cudaSuccess || visible == 0) {
        (void)cudaGetLastError();

        return BH_FAIL(error, BH_FAILED, "CUDA finds no device (%s)",
                       cudaGetErrorString(code == cudaSuccess ? cudaErrorNoDevice : code));
    }
    GpuDevice *gpu = calloc(1, sizeof *gpu);
    if (!gpu) return BH_FAIL(error, BH_OUT_OF_MEMORY, "the host is out of memory");
    gpu->base = (Device){.backend = &bh_gpu_backend, .simd = "none", .threads = 1};
    gpu->ordinal = choice % visible;
    (void)snprintf(gpu->base.name, sizeof gpu->base.name, "device %d", gpu->ordinal);
    if (!start(gpu)) {
        bh_describe(error, "%s", gpu->failure.message);
        bh_gpu_close(&gpu->base);
        return BH_FAILED;
    }
    *device = &gpu->base;
    return BH_OK;
}
