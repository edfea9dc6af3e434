/* Work on a stream runs only when something waits for it. */
#include <list>
#include <thread>

#include "streams.h"

using namespace emulator;
using Clock = std::chrono::steady_clock;

static std::list<EmulatedStream> streams;

static bool step(cudaStream_t stream) {
    if (stream->stepping) return false;
    if (device_state() != cudaSuccess) stream->queue.clear();
    if (stream->queue.empty()) return false;
    stream->stepping = true;
    bool done = stream->queue.front()();
    stream->stepping = false;
    if (done) stream->queue.pop_front();
    return done || device_state() != cudaSuccess;
}

static bool try_to_drain(cudaStream_t stream) {
    DeviceAccess access;
    while (step(stream)) {
    }
    return stream->queue.empty();
}

/* A stream that has not moved for this long waits for a transfer that no rank will match. */
static void watch_for_hang(cudaStream_t stream) {
    static Clock::time_point since, last_look;
    static size_t length;
    static const std::chrono::seconds patience(setting("PATIENCE", 60));
    Clock::time_point now = Clock::now();
    if (stream->queue.size() != length || now - last_look > patience / 2.0) since = now;
    length = stream->queue.size();
    last_look = now;
    if (now - since > patience) violation("a stream hangs: NCCL calls do not match");
    std::this_thread::yield();
}

void emulator::drain(cudaStream_t stream) {
    while (!try_to_drain(stream)) watch_for_hang(stream);
}

void emulator::drain_all() {
    for (EmulatedStream &stream : streams)
        if (!stream.queue.empty()) drain(&stream);
}

cudaError_t emulator::enqueue(cudaStream_t stream, std::function<bool()> work) {
    if (!stream) violation("work on the default stream");
    if (stream->device != current_device()) return cudaErrorInvalidResourceHandle;
    if (is_capturing(stream)) return capture_work(stream, std::move(work));
    if (device_state() == cudaSuccess) stream->queue.push_back(std::move(work));
    return device_state();
}

cudaError_t cudaDeviceGetStreamPriorityRange(int *least, int *greatest) {
    count_call(__func__);
    *least = 0, *greatest = -5;
    return cudaSuccess;
}

cudaError_t cudaStreamCreateWithPriority(cudaStream_t *stream, unsigned, int priority) {
    count_call(__func__);
    *stream = &streams.emplace_back(EmulatedStream{current_device(), priority});
    return cudaSuccess;
}

cudaStream_t emulator::twin_of(cudaStream_t stream) {
    if (!stream->twin)
        stream->twin = &streams.emplace_back(EmulatedStream{stream->device, stream->priority});
    return stream->twin;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
    count_call(__func__);
    drain_all();
    cudaStream_t twin = stream->twin;
    streams.remove_if(
        [=](const EmulatedStream &other) { return &other == stream || &other == twin; });
    return device_state();
}

cudaError_t cudaStreamQuery(cudaStream_t stream) {
    if (cudaError_t error = refuse_in_capture()) return error;
    if (try_to_drain(stream)) {
        count_call(__func__);
        count_host_wait();
        return device_state();
    }
    count_poll();
    watch_for_hang(stream);
    return cudaErrorNotReady;
}

static std::string name_of(cudaStream_t stream) {
    return stream->priority < 0 ? "halo" : "compute";
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
    count_call(__func__);
    if (cudaError_t error = refuse_in_capture()) return error;
    count_host_wait();
    if (!drops("synchronize " + name_of(stream))) drain(stream);
    return device_state();
}

static bool drops_waits(cudaStream_t stream) {
    return drops("wait " + name_of(stream));
}

static std::function<bool()> running_ahead(cudaStream_t stream) {
    return [stream] {
        while (step(stream)) {
        }
        return true;
    };
}

static bool may_overtake(cudaStream_t stream, cudaStream_t other) {
    return stream->priority < other->priority && !is_capturing(other);
}

/* Half the time the waiting stream's work overtakes what the other gets after the event, so that
 * overlapping work is tried in both orders. But work must not come in time by luck if the wait for
 * it is dropped. */
cudaError_t emulator::enqueue_wait(cudaStream_t stream, const std::shared_ptr<Record> &record) {
    if (may_overtake(stream, record->stream) && !drops_waits(record->stream) &&
        random_source()() % 2)
        enqueue(record->stream, running_ahead(stream));
    return enqueue(stream, [record] {
        while (!record->reached && step(record->stream)) {
        }
        return record->reached;
    });
}

cudaError_t cudaStreamWaitEvent(cudaStream_t stream, cudaEvent_t event, unsigned) {
    count_call(__func__);
    if (!event->latest) return device_state();
    if (drops_waits(stream)) {
        /* All its work overtakes even what came before the event, however slow a peer is. */
        cudaStream_t other = event->latest->stream;
        if (may_overtake(stream, other))
            other->queue.push_front([stream] { return try_to_drain(stream); });
        return device_state();
    }
    if (is_capturing(stream) || event->latest->capture) return capture_wait(stream, *event->latest);
    return enqueue_wait(stream, event->latest);
}

cudaError_t cudaEventCreateWithFlags(cudaEvent_t *event, unsigned flags) {
    count_call(__func__);
    *event = new EmulatedEvent{!(flags & cudaEventDisableTiming), nullptr};
    return cudaSuccess;
}

cudaError_t cudaEventCreate(cudaEvent_t *event) {
    return cudaEventCreateWithFlags(event, 0);
}

cudaError_t cudaEventDestroy(cudaEvent_t event) {
    count_call(__func__);
    delete event;
    return cudaSuccess;
}

std::shared_ptr<Record> emulator::enqueue_record(cudaStream_t stream) {
    auto record = std::make_shared<Record>(Record{stream});
    enqueue(stream, [record] {
        record->when = Clock::now();
        return record->reached = true;
    });
    return record;
}

cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
    count_call(__func__);
    if (stream && stream->device != current_device()) return cudaErrorInvalidResourceHandle;
    if (is_capturing(stream)) return capture_record(stream, event);
    event->latest = enqueue_record(stream);
    return device_state();
}

cudaError_t cudaEventElapsedTime(float *milliseconds, cudaEvent_t start, cudaEvent_t end) {
    count_call(__func__);
    if (!start->timed || !end->timed || !start->latest || !end->latest)
        return cudaErrorInvalidResourceHandle;
    if (start->latest->capture || end->latest->capture) return cudaErrorCapturedEvent;
    if (!start->latest->reached || !end->latest->reached) return cudaErrorNotReady;
    *milliseconds =
        std::chrono::duration<float, std::milli>(end->latest->when - start->latest->when).count();
    return cudaSuccess;
}
