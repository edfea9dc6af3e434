#include "backend/traits.h"
#include "base/error.h"
#include "gpu/assembly.h"
#include "gpu/device.h"

static void *allocate(Device *device, size_t bytes) {
    GpuDevice *gpu = bh_gpu_enter(device);
    void *memory = NULL;
    cudaError_t code = cudaMalloc(&memory, bytes);
    if (code == cudaErrorMemoryAllocation)
        (void)cudaGetLastError(); /* the caller reports it, and the device is still sound */
    else
        bh_gpu_note(gpu, code, "cudaMalloc");
    return code == cudaSuccess ? memory : NULL;
}

static void release(Device *device, void *memory) {
    GpuDevice *gpu = bh_gpu_enter(device);
    GPU_CALL(gpu, cudaFree, memory);
}

/* A larger workspace only saves launches, so the present one stays if there is no room. */
static int64_t reserve(Device *device, int64_t nodes) {
    GpuDevice *gpu = bh_gpu_enter(device);
    size_t bytes = (size_t)gpu_workspace_bytes(nodes);
    void *larger = bytes > gpu->workspace_bytes ? allocate(device, bytes) : NULL;
    bh_gpu_wait(gpu, gpu->compute); /* for the old workspace, and until the tables have arrived */
    if (larger) {
        release(device, gpu->workspace);
        gpu->workspace = larger;
        gpu->workspace_bytes = bytes;
    }
    return (int64_t)gpu->workspace_bytes;
}

static void upload(Device *device, void *memory, const void *host, size_t bytes) {
    GpuDevice *gpu = bh_gpu_enter(device);
    GPU_CALL(gpu, cudaMemcpyAsync, memory, host, bytes, cudaMemcpyHostToDevice, gpu->compute);
}

static void zero(Device *device, Vector *x) {
    if (box_is_empty(x->nodes)) return;
    GpuDevice *gpu = bh_gpu_enter(device);
    GPU_CALL(gpu, cudaMemsetAsync, x->data, 0, vector_bytes(x->real, x->nodes), gpu->compute);
}

static void pack(Device *device, RegionList list, const Vector *x, void *buffer) {
    GpuDevice *gpu = bh_gpu_enter(device);
    bh_gpu_copy_regions(gpu, gpu->compute, list, x, buffer, true);
}

static void unpack(Device *device, RegionList list, const void *buffer, Vector *x) {
    GpuDevice *gpu = bh_gpu_enter(device);
    bh_gpu_copy_regions(gpu, gpu->compute, list, x, (void *)buffer, false);
}

static bh_status check(Device *device, bh_error *error) {
    const GpuDevice *gpu = (const GpuDevice *)device;
    if (!gpu->failed) return BH_OK;
    return BH_FAIL(error, BH_FAILED, "%s; run `biharm check`, or choose the cpu back end",
                   gpu->failure.message);
}

const Backend bh_gpu_backend = {
    .name = "cuda",
    .gather_below = GPU_GATHER_BELOW,
    .starts_lazily = true,
    .close = bh_gpu_close,
    .check = check,

    .account = bh_gpu_account,
    .reserve = reserve,
    .allocate = allocate,
    .release = release,
    .upload = upload,
    .read = bh_gpu_read,
    .add = bh_gpu_add,
    .add_product = bh_gpu_add_product,
    .host_threads = bh_gpu_host_threads,
    .start_read = bh_gpu_start_read,
    .start_add = bh_gpu_start_add,
    .finish = bh_gpu_finish,
    .pin = bh_gpu_pin,
    .zero = zero,
    .combine = bh_gpu_combine,
    .dots = bh_gpu_dots,
    .update = bh_gpu_update,
    .apply = bh_gpu_apply,
    .smooth = bh_gpu_smooth,
    .multiply = bh_gpu_multiply,
    .clear_openings = bh_gpu_clear_openings,
    .prolongate = bh_gpu_prolongate,
    .restrict_to = bh_gpu_restrict,
    .pack = pack,
    .unpack = unpack,
    .multiply_add = bh_gpu_multiply_add,
    .triad = bh_gpu_triad,
};
