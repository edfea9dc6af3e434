/* Stream capture and graphs. A broken rule returns CUDA's error and invalidates the capture. */
#include <cstdlib>
#include <map>
#include <set>
#include <utility>
#include <vector>

#include "streams.h"

using namespace emulator;

struct Node {
    enum { WORK, RECORD, WAIT } kind;
    cudaStream_t stream;
    std::function<bool()> work = {};
    size_t record = 0; /* the node that is waited for */
};

struct EmulatedGraph {
    cudaStream_t origin;
    std::vector<Node> nodes = {};
};

struct EmulatedGraphExec {
    EmulatedGraph graph;
    bool keeps_priorities;
};

struct Capture {
    EmulatedGraph graph;
    std::set<cudaStream_t> streams;
    bool valid = true;
};

static std::unique_ptr<Capture> capture;
static long captures, graphs_alive;

static cudaError_t invalidate(cudaError_t error) {
    if (!capture) return error;
    return std::exchange(capture->valid, false) ? error : cudaErrorStreamCaptureInvalidated;
}

static cudaError_t add(Node node) {
    if (!capture->valid) return cudaErrorStreamCaptureInvalidated;
    static long until_fault = setting("CAPTURE_FAULT", 0);
    if (node.stream == capture->graph.origin && --until_fault == 0) return refuse_in_capture();
    capture->graph.nodes.push_back(std::move(node));
    return device_state();
}

bool emulator::is_capturing(cudaStream_t stream) {
    return capture && capture->streams.count(stream);
}

cudaError_t emulator::refuse_in_capture() {
    return capture ? invalidate(cudaErrorStreamCaptureUnsupported) : cudaSuccess;
}

cudaError_t emulator::capture_work(cudaStream_t stream, std::function<bool()> work) {
    return add({Node::WORK, stream, std::move(work)});
}

cudaError_t emulator::capture_record(cudaStream_t stream, cudaEvent_t event) {
    event->latest =
        std::make_shared<Record>(Record{stream, false, {}, captures, capture->graph.nodes.size()});
    return add({Node::RECORD, stream});
}

/* By such a wait another stream enters the capture. */
cudaError_t emulator::capture_wait(cudaStream_t stream, const Record &record) {
    if (!record.capture) return invalidate(cudaErrorStreamCaptureIsolation);
    if (!capture || record.capture != captures) return invalidate(cudaErrorCapturedEvent);
    if (capture->valid) capture->streams.insert(stream);
    return add({Node::WAIT, stream, {}, record.node});
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode) {
    count_call(__func__);
    if (capture) return cudaErrorIllegalState;
    if (device_state() != cudaSuccess) return device_state();
    if (captures++ == 0)
        std::atexit([] {
            if (graphs_alive) violation("a graph leaked");
        });
    capture = std::make_unique<Capture>(Capture{{stream}, {stream}});
    return cudaSuccess;
}

/* Whether the end of the origin comes after all work. Going back from there, `joined` has for each
 * stream the place before which that holds. */
static bool is_joined(const EmulatedGraph &graph) {
    std::map<cudaStream_t, size_t> joined = {{graph.origin, graph.nodes.size()}};
    for (size_t n = graph.nodes.size(); n-- > 0;) {
        const Node &node = graph.nodes[n];
        bool precedes_end = n < joined[node.stream];
        if (node.kind == Node::WORK && !precedes_end) return false;
        if (node.kind != Node::WAIT || !precedes_end) continue;
        size_t &other = joined[graph.nodes[node.record].stream];
        other = std::max(other, node.record);
    }
    return true;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t *graph) {
    count_call(__func__);
    *graph = nullptr;
    if (!is_capturing(stream)) return cudaErrorIllegalState;
    if (stream != capture->graph.origin) return invalidate(cudaErrorStreamCaptureUnmatched);
    std::unique_ptr<Capture> ended = std::move(capture);
    if (!ended->valid) return cudaErrorStreamCaptureInvalidated;
    if (!is_joined(ended->graph)) return cudaErrorStreamCaptureUnjoined;
    *graph = new EmulatedGraph(std::move(ended->graph));
    graphs_alive++;
    return cudaSuccess;
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t *ready, cudaGraph_t graph,
                                          unsigned long long flags) {
    count_call(__func__);
    static long until_fault = setting("INSTANTIATE_FAULT", 0);
    if (--until_fault == 0) return cudaErrorMemoryAllocation;
    *ready = new EmulatedGraphExec{*graph, (flags & cudaGraphInstantiateFlagUseNodePriority) != 0};
    graphs_alive++;
    return cudaSuccess;
}

/* A branch does not run on the stream that it was captured from, so nothing there orders it. */
cudaError_t cudaGraphLaunch(cudaGraphExec_t ready, cudaStream_t stream) {
    count_call(__func__);
    if (cudaError_t error = refuse_in_capture()) return error;
    if (stream->device != current_device()) return cudaErrorInvalidResourceHandle;
    const EmulatedGraph &graph = ready->graph;
    std::map<size_t, std::shared_ptr<Record>> records;
    for (size_t n = 0; n < graph.nodes.size(); n++) {
        const Node &node = graph.nodes[n];
        cudaStream_t lane = node.stream == graph.origin ? stream : twin_of(node.stream);
        if (lane != stream)
            lane->priority = (ready->keeps_priorities ? node.stream : stream)->priority;
        if (node.kind == Node::WORK) enqueue(lane, node.work);
        if (node.kind == Node::RECORD) records[n] = enqueue_record(lane);
        if (node.kind == Node::WAIT) enqueue_wait(lane, records.at(node.record));
    }
    return device_state();
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
    count_call(__func__);
    delete graph;
    graphs_alive--;
    return cudaSuccess;
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t ready) {
    count_call(__func__);
    delete ready;
    graphs_alive--;
    return cudaSuccess;
}
