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
    bh_gpu_discard_graphs(device);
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
        GPU_CALL(gpu, cudaMalloc, (void **)&gpu->partial_sums, sizeof(double[SUM_BLOCKS][2])) &&
        GPU_CALL(gpu, cudaMallocHost, (void **)&gpu->sums, sizeof(double[SUM_BLOCKS][2]));
    Stopwatch *watch = &gpu->stopwatch;
    while (started && watch->created < MAX_MARKS) {
        started = GPU_CALL(gpu, cudaEventCreate, &watch->mark[watch->created]);
        watch->created += started;
    }
    return started;
}

static bh_status refuse_old_driver(int driver, int needed, bh_error *error) {
    return BH_FAIL(error, BH_FAILED,
                   "the driver is too old: it supports CUDA %d.%d, and this build needs %d.%d "
                   "(update it, or build with an older toolkit)",
                   driver / 1000, driver % 1000 / 10, needed / 1000, needed % 1000 / 10);
}

static bh_status count_devices(int *visible, bh_error *error) {
    enum { LARGE_PARAMETERS = 12010 }; /* see PARAMETER_BYTES */
    int driver = 0;
    if (cudaDriverGetVersion(&driver) != cudaSuccess || driver == 0)
        return BH_FAIL(error, BH_FAILED, "no CUDA driver is installed");
    cudaError_t code = cudaGetDeviceCount(visible);
    (void)cudaGetLastError();
    if (code == cudaErrorInsufficientDriver)
        return refuse_old_driver(driver, CUDART_VERSION, error);
    if (CUDART_VERSION >= LARGE_PARAMETERS && driver < LARGE_PARAMETERS)
        return refuse_old_driver(driver, LARGE_PARAMETERS, error);
    if (code == cudaSuccess && *visible > 0) return BH_OK;
    if (code == cudaSuccess) code = cudaErrorNoDevice;
    return BH_FAIL(error, BH_FAILED, "CUDA %s (%s)",
                   code == cudaErrorNoDevice ? "finds no device" : "cannot start",
                   cudaGetErrorString(code));
}

bh_status bh_gpu_open(int choice, Device **device, bh_error *error) {
    int visible = 0;
    BH_TRY(count_devices(&visible, error));
    GpuDevice *gpu = calloc(1, sizeof *gpu);
    if (!gpu) return BH_FAIL(error, BH_OUT_OF_MEMORY, "the host is out of memory");
    gpu->base = (Device){
        .backend = &bh_gpu_backend, .simd = "none", .threads = 1, .recorder = &bh_gpu_recorder};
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
