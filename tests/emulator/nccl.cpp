/* NCCL's transfers, on top of MPI. A group first connects to its new peers. It then becomes one
 * piece of work on its stream, which ends only when every send has met its receive. */
#include <mpi.h>
#include <utility>

#include "nccl_comm.h"
#include "streams.h"

using namespace emulator;

struct Call {
    bool sending;
    char *buffer;
    size_t bytes;
    ncclDataType_t type;
    int peer;
    std::vector<char> message = {}; /* the type, then the values */
    MPI_Request request = MPI_REQUEST_NULL;
    bool started = false, done = false;
};

static int depth;
static std::vector<Call> group;
static ncclComm_t group_comm;
static cudaStream_t group_stream;

bool emulator::is_in_group() {
    return depth > 0;
}

static void advance_send(Call &call, int peer, int tag) {
    if (!call.started) {
        call.message.assign(1, (char)call.type);
        call.message.insert(call.message.end(), call.buffer, call.buffer + call.bytes);
        PMPI_Issend(call.message.data(), (int)call.message.size(), MPI_BYTE, peer, tag,
                    MPI_COMM_WORLD, &call.request);
    }
    int done = 0;
    PMPI_Test(&call.request, &done, MPI_STATUS_IGNORE);
    call.started = true;
    call.done = done;
}

static void advance_receive(Call &call, int peer, int tag) {
    auto message = collect(peer, tag);
    if (!message) return;
    if (message->size() != call.bytes + 1 || message->front() != call.type)
        violation("ncclSend and ncclRecv differ in count or type");
    std::memcpy(call.buffer, message->data() + 1, call.bytes);
    call.done = true;
}

/* The work starts afresh each time that it has ended, since a graph repeats it. */
static std::function<bool()> transfer(std::shared_ptr<Channel> channel, std::vector<Call> calls) {
    using Calls = std::shared_ptr<std::vector<Call>>;
    return [channel = std::move(channel), calls = std::move(calls), running = Calls()]() mutable {
        static std::vector<Calls> abandoned; /* after an abort MPI may still read a message */
        if (channel->aborted) {
            abandoned.push_back(running);
            return true;
        }
        if (has_fault("transfer-hangs")) return hang() == ncclSuccess;
        if (!running) running = std::make_shared<std::vector<Call>>(calls);
        bool done = true;
        for (Call &call : *running) {
            if (call.done) continue;
            (call.sending ? advance_send : advance_receive)(
                call, channel->members[call.peer].world_rank, channel->tag + DATA);
            done &= call.done;
        }
        if (done) running = nullptr;
        return done;
    };
}

/* A sender and its receiver greet each other before their first transfer. */
static Task connecting(ncclComm_t comm, const std::vector<Call> &calls) {
    std::vector<std::pair<int, int>> awaited; /* a rank of MPI's, and a tag */
    for (const Call &call : calls) {
        if (!comm->connected.emplace(call.peer, call.sending).second) continue;
        if (has_fault("connect-fails")) return [] { return ncclSystemError; };
        if (has_fault("connect-hangs")) return hang;
        int peer = comm->channel->members[call.peer].world_rank, tag = comm->channel->tag;
        post("", 0, peer, tag + (call.sending ? FROM_SENDER : FROM_RECEIVER));
        awaited.emplace_back(peer, tag + (call.sending ? FROM_RECEIVER : FROM_SENDER));
    }
    if (awaited.empty() && has_fault("launch-hangs")) return hang;
    return [awaited]() mutable {
        while (!awaited.empty() && collect(awaited.back().first, awaited.back().second))
            awaited.pop_back();
        return awaited.empty() ? ncclSuccess : ncclInProgress;
    };
}

static ncclResult_t submit_group() {
    if (group.empty()) return ncclSuccess;
    std::vector<Call> calls = std::exchange(group, {});
    Task connect = connecting(group_comm, calls);
    return start_task(group_comm, [=, comm = group_comm, stream = group_stream] {
        ncclResult_t state = connect();
        if (state != ncclSuccess) return state;
        if (has_fault("capture-fails") && is_capturing(stream)) return ncclUnhandledCudaError;
        bool launched = enqueue(stream, transfer(comm->channel, calls)) == cudaSuccess;
        return launched ? ncclSuccess : ncclUnhandledCudaError;
    });
}

static ncclResult_t add_call(const Call &call, ncclComm_t comm, cudaStream_t stream) {
    if (comm->state == ncclInProgress) violation("NCCL was called with a call still in progress");
    if (call.peer < 0 || call.peer >= (int)comm->channel->members.size())
        return ncclInvalidArgument;
    if (!is_allocated(call.buffer, call.bytes))
        violation("NCCL was given memory that is not a device's");
    if (comm->channel->device != current_device()) violation("NCCL was called on another device");
    if (!group.empty() && (comm != group_comm || stream != group_stream))
        violation("a group mixes streams or communicators");
    group_comm = comm;
    group_stream = stream;
    group.push_back(call);
    return depth ? ncclSuccess : submit_group();
}

static size_t bytes_of(size_t count, ncclDataType_t type) {
    return count * (type == ncclFloat32 ? 4 : 8);
}

ncclResult_t ncclSend(const void *buffer, size_t count, ncclDataType_t type, int peer,
                      ncclComm_t comm, cudaStream_t stream) {
    count_call(__func__);
    return add_call({true, (char *)buffer, bytes_of(count, type), type, peer}, comm, stream);
}

ncclResult_t ncclRecv(void *buffer, size_t count, ncclDataType_t type, int peer, ncclComm_t comm,
                      cudaStream_t stream) {
    count_call(__func__);
    return add_call({false, (char *)buffer, bytes_of(count, type), type, peer}, comm, stream);
}

ncclResult_t ncclGroupStart() {
    count_call(__func__);
    depth += !drops("group");
    return ncclSuccess;
}

ncclResult_t ncclGroupEnd() {
    count_call(__func__);
    if (drops("group")) return ncclSuccess;
    if (depth == 0) return ncclInvalidUsage;
    ncclResult_t result = --depth ? ncclSuccess : submit_group();
    return result == ncclInProgress && drops("progress") ? ncclSuccess : result;
}
