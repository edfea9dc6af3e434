/* Records the work of both streams as a CUDA graph. */
#include "base/error.h"
#include "gpu/device.h"

/* The halo stream enters the capture by its wait for the compute stream, and every exchange ends by
 * joining it back. The local mode leaves NCCL's threads and the caller's free to use CUDA. */
static cudaGraph_t capture(GpuDevice *gpu, void (*issue)(void *work), void *work) {
    cudaGraph_t graph = NULL;
    if (!GPU_CALL(gpu, cudaStreamBeginCapture, gpu->compute, cudaStreamCaptureModeThreadLocal))
        return NULL;
    gpu->capturing = true;
    issue(work);
    gpu->capturing = false;
    return GPU_CALL(gpu, cudaStreamEndCapture, gpu->compute, &graph) ? graph : NULL;
}

/* Without the flag, exchanges would lose their stream's priority. */
static cudaGraphExec_t instantiate(GpuDevice *gpu, cudaGraph_t graph) {
    cudaGraphExec_t ready = NULL;
    bool made = !gpu->failed && GPU_CALL(gpu, cudaGraphInstantiateWithFlags, &ready, graph,
                                         cudaGraphInstantiateFlagUseNodePriority);
    if (graph) GPU_CALL(gpu, cudaGraphDestroy, graph);
    return made ? ready : NULL;
}

static bh_status record(Device *device, void (*issue)(void *work), void *work,
                        Recording **recording, bh_error *error) {
    GpuDevice *gpu = bh_gpu_enter(device);
    if (gpu->failed) return BH_FAIL(error, BH_FAILED, "%s", gpu->failure.message);
    *recording = &gpu->recording[gpu->recordings++];
    (*recording)->graph = instantiate(gpu, capture(gpu, issue, work));
    if (!gpu->failed) return BH_OK;
    /* Nothing has run, so nothing is lost. If the device itself has failed, it says so again. */
    (void)cudaGetLastError();
    gpu->failed = false;
    return BH_FAIL(error, BH_FAILED, "%s", gpu->failure.message);
}

static bool replay(Device *device, const Recording *recording) {
    if (!recording->graph) return false;
    GpuDevice *gpu = bh_gpu_enter(device);
    if (!gpu->failed) GPU_CALL(gpu, cudaGraphLaunch, recording->graph, gpu->compute);
    return true;
}

/* CUDA frees a graph that is running once it has ended. */
void bh_gpu_discard_graphs(Device *device) {
    GpuDevice *gpu = (GpuDevice *)device;
    for (Recording *recording = gpu->recording; recording < gpu->recording + gpu->recordings;
         recording++) {
        if (recording->graph) GPU_CALL(gpu, cudaGraphExecDestroy, recording->graph);
        recording->graph = NULL;
    }
}

static bool takes_exchanges(const Device *device) {
    return ((const GpuDevice *)device)->captures_exchanges;
}

static void hold(Device *device, bool held) {
    if (held) bh_gpu_enter(device);
    ((GpuDevice *)device)->held = held;
}

const Recorder bh_gpu_recorder = {.record = record,
                                  .replay = replay,
                                  .discard_all = bh_gpu_discard_graphs,
                                  .takes_exchanges = takes_exchanges,
                                  .hold = hold};
