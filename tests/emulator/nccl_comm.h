/* What the two parts of the emulated NCCL share. docs/nccl.md lists its faults. */
#ifndef EMULATOR_NCCL_COMM_H
#define EMULATOR_NCCL_COMM_H

#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "emulator.h"
#include "nccl.h"

namespace emulator {

/* Added to the tag of a communicator's id. */
enum Tag { JOINING, DATA, FROM_SENDER, FROM_RECEIVER, TAGS };

struct Member {
    int rank, world_rank;
    cudaUUID_t device;
};

/* Work on a stream or in a graph shares this with its communicator. */
struct Channel {
    int tag, device;
    std::vector<Member> members = {};
    bool aborted = false;
};

/* What NCCL leaves to a thread of its own. It is called until it is no longer in progress. */
using Task = std::function<ncclResult_t()>;

/* A blocking communicator finishes the task here; another advances it only when it is polled. */
ncclResult_t start_task(ncclComm_t comm, Task task);

bool has_fault(const std::string &name);

/* One poll of a call that never ends. It moves this rank's MPI_Wtime() on. */
ncclResult_t hang();
bool is_in_group();

/* Messages by MPI. Neither waits. */
void post(const void *data, size_t bytes, int world_rank, int tag);
std::optional<std::vector<char>> collect(int world_rank, int tag);

} // namespace emulator

struct EmulatedComm {
    std::shared_ptr<emulator::Channel> channel;
    bool blocking;
    ncclResult_t state = ncclSuccess;
    emulator::Task task = {};
    std::set<std::pair<int, bool>> connected = {}; /* a peer, and whether for sending */
};

#endif
