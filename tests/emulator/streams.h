/* What streams.cpp and graphs.cpp share. */
#ifndef EMULATOR_STREAMS_H
#define EMULATOR_STREAMS_H

#include <chrono>
#include <deque>
#include <memory>

#include "emulator.h"

struct EmulatedStream {
    int device, priority;
    std::deque<std::function<bool()>> queue = {};
    bool stepping = false;
    cudaStream_t twin = nullptr; /* runs the branches of graphs that were captured from this one */
};

struct Record {
    cudaStream_t stream;
    bool reached = false;
    std::chrono::steady_clock::time_point when = {};
    long capture = 0; /* the number of the capture that it is part of, if any */
    size_t node = 0;  /* and its place there */
};

struct EmulatedEvent {
    bool timed;
    std::shared_ptr<Record> latest;
};

namespace emulator {

/* streams.cpp */
std::shared_ptr<Record> enqueue_record(cudaStream_t stream);
cudaError_t enqueue_wait(cudaStream_t stream, const std::shared_ptr<Record> &record);
cudaStream_t twin_of(cudaStream_t stream);

/* graphs.cpp */
cudaError_t capture_work(cudaStream_t stream, std::function<bool()> work);
cudaError_t capture_record(cudaStream_t stream, cudaEvent_t event);
cudaError_t capture_wait(cudaStream_t stream, const Record &record);

} // namespace emulator

#endif
