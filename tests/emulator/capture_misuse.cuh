/* Part of misuse.cu. Captures a kernel on a forked stream, and breaks the rule that is named.
 * Prints the codes of the offending call and of the capture's end, and a value before and after two
 * launches, each of which adds 1. */
#include <cstdio>
#include <string>

#include "cuda_runtime.h"

struct Addition {
    float *to, amount;
};

static __global__ void add_amount(Addition job) {
    *job.to += job.amount;
}

struct CaptureScene {
    cudaStream_t origin, fork;
    cudaEvent_t handoff, outside;
    float *value, *pinned;
};

static cudaError_t break_capture_rule(const std::string &rule, const CaptureScene &scene) {
    void *memory = nullptr;
    float pageable = 0;
    cudaGraph_t graph = nullptr;
    if (rule == "synchronize") return cudaStreamSynchronize(scene.origin);
    if (rule == "query") return cudaStreamQuery(scene.fork);
    if (rule == "allocate") return cudaMalloc(&memory, 4);
    if (rule == "pin") return cudaMallocHost(&memory, 4);
    if (rule == "free") return cudaFree(scene.value);
    if (rule == "pageable")
        return cudaMemcpyAsync(scene.value, &pageable, 4, cudaMemcpyDefault, scene.origin);
    if (rule == "outside-event") return cudaStreamWaitEvent(scene.origin, scene.outside, 0);
    if (rule == "end-on-fork") return cudaStreamEndCapture(scene.fork, &graph);
    return cudaSuccess;
}

static cudaGraph_t capture_addition(const std::string &rule, const CaptureScene &scene) {
    cudaStreamBeginCapture(scene.origin, cudaStreamCaptureModeThreadLocal);
    cudaEventRecord(scene.handoff, scene.origin);
    cudaStreamWaitEvent(scene.fork, scene.handoff, 0);
    if (rule == "joined-early") cudaEventRecord(scene.handoff, scene.fork);
    Addition job = {scene.value, 1};
    cudaLaunchConfig_t config = {dim3(1), dim3(1), 0, scene.fork};
    cudaLaunchKernelEx(&config, add_amount, job);
    *(volatile float *)&job.amount = 100; /* too late to count */
    std::printf("%d ", break_capture_rule(rule, scene));
    if (rule != "joined-early") cudaEventRecord(scene.handoff, scene.fork);
    if (rule != "unjoined") cudaStreamWaitEvent(scene.origin, scene.handoff, 0);
    cudaGraph_t graph = nullptr;
    std::printf("%d ", cudaStreamEndCapture(scene.origin, &graph));
    return graph;
}

static void print_value(const CaptureScene &scene) {
    cudaStreamSynchronize(scene.fork);
    cudaMemcpyAsync(scene.pinned, scene.value, 4, cudaMemcpyDeviceToHost, scene.origin);
    cudaStreamSynchronize(scene.origin);
    std::printf("%g ", *scene.pinned);
}

static int misuse_capture(const std::string &rule) {
    CaptureScene scene = {};
    cudaStreamCreateWithPriority(&scene.origin, cudaStreamNonBlocking, 0);
    cudaStreamCreateWithPriority(&scene.fork, cudaStreamNonBlocking, -1);
    cudaEventCreate(&scene.handoff);
    cudaEventCreate(&scene.outside);
    cudaMalloc((void **)&scene.value, 4);
    cudaMallocHost((void **)&scene.pinned, 4);
    cudaMemsetAsync(scene.value, 0, 4, scene.origin);
    cudaEventRecord(scene.outside, scene.fork);

    cudaGraph_t graph = capture_addition(rule, scene);
    print_value(scene);
    if (graph) {
        cudaGraphExec_t ready = nullptr;
        cudaGraphInstantiateWithFlags(&ready, graph, 0);
        cudaGraphDestroy(graph);
        for (int n = 0; n < 2; n++) cudaGraphLaunch(ready, scene.origin);
        if (rule != "leak") cudaGraphExecDestroy(ready);
    }
    print_value(scene);
    cudaEventDestroy(scene.handoff);
    cudaEventDestroy(scene.outside);
    cudaFreeHost(scene.pinned);
    cudaFree(scene.value);
    return 0;
}
