/* The life of an NCCL communicator, on top of MPI. */
#include "nccl_comm.h"

#include <cstdio>
#include <list>
#include <mpi.h>
#include <thread>
#include <utility>

using namespace emulator;

bool emulator::has_fault(const std::string &name) {
    static const std::string fault = setting("NCCL");
    return name == fault;
}

static double skipped_seconds;

/* Time limits can so be too long for a busy machine to reach, and yet cost a test nothing. */
ncclResult_t emulator::hang() {
    skipped_seconds += 100;
    return ncclInProgress;
}

double MPI_Wtime() {
    return PMPI_Wtime() + skipped_seconds;
}

void emulator::post(const void *data, size_t bytes, int world_rank, int tag) {
    static std::list<std::vector<char>> kept; /* MPI may read them at any later time */
    kept.emplace_back((const char *)data, (const char *)data + bytes);
    MPI_Request request = MPI_REQUEST_NULL;
    PMPI_Isend(kept.back().data(), (int)bytes, MPI_BYTE, world_rank, tag, MPI_COMM_WORLD, &request);
    PMPI_Request_free(&request);
}

std::optional<std::vector<char>> emulator::collect(int world_rank, int tag) {
    int arrived = 0, size = 0;
    MPI_Status status;
    PMPI_Iprobe(world_rank, tag, MPI_COMM_WORLD, &arrived, &status);
    if (!arrived) return std::nullopt;
    PMPI_Get_count(&status, MPI_BYTE, &size);
    std::vector<char> message(size);
    PMPI_Recv(message.data(), size, MPI_BYTE, status.MPI_SOURCE, tag, MPI_COMM_WORLD,
              MPI_STATUS_IGNORE);
    return message;
}

static void advance(ncclComm_t comm) {
    if (comm->state == ncclInProgress) comm->state = comm->task();
    if (comm->state != ncclInProgress) comm->task = nullptr;
}

ncclResult_t emulator::start_task(ncclComm_t comm, Task task) {
    if (comm->state == ncclInProgress) violation("NCCL was called with a call still in progress");
    if (comm->state != ncclSuccess) return comm->state;
    comm->state = ncclInProgress;
    comm->task = [task = std::move(task), delay = random_source()() % 3]() mutable {
        return delay ? (delay--, ncclInProgress) : task();
    };
    for (; comm->blocking && comm->state == ncclInProgress; std::this_thread::yield())
        advance(comm);
    return comm->state;
}

ncclResult_t ncclCommGetAsyncError(ncclComm_t comm, ncclResult_t *state) {
    count_poll(__func__);
    advance(comm);
    *state = comm->state;
    return ncclSuccess;
}

ncclResult_t ncclGetUniqueId(ncclUniqueId *id) {
    static int made = 0;
    if (drops("network")) return ncclSystemError;
    PMPI_Comm_rank(MPI_COMM_WORLD, &id->root);
    id->tag = 10000 + 1000 * (id->root % 20) + TAGS * (made++ % (1000 / TAGS));
    return ncclSuccess;
}

static bool share_a_device(const std::vector<Member> &members) {
    std::set<std::string> devices;
    for (const Member &member : members) devices.emplace(member.device.bytes, sizeof member.device);
    return devices.size() < members.size();
}

/* Every rank reports to the one that made the id, which sends the list to the others. */
static Task joining(Channel *channel, int ranks, int root, Member self) {
    channel->members.resize(ranks);
    channel->members[self.rank] = self;
    bool is_root = self.world_rank == root;
    if (!is_root) post(&self, sizeof self, root, channel->tag + JOINING);
    return [=, missing = ranks - 1]() mutable {
        std::vector<Member> &members = channel->members;
        while (missing > 0) {
            auto message = collect(is_root ? MPI_ANY_SOURCE : root, channel->tag + JOINING);
            if (!message) return ncclInProgress;
            for (size_t at = 0; at < message->size(); at += sizeof(Member), missing--) {
                Member member;
                std::memcpy(&member, message->data() + at, sizeof member);
                members[member.rank] = member;
            }
        }
        for (const Member &member : members)
            if (is_root && member.world_rank != root)
                post(members.data(), ranks * sizeof member, member.world_rank,
                     channel->tag + JOINING);
        return share_a_device(members) ? ncclInvalidUsage : ncclSuccess;
    };
}

ncclResult_t ncclCommInitRankConfig(ncclComm_t *comm, int ranks, ncclUniqueId id, int rank,
                                    ncclConfig_t *config) {
    *comm = nullptr;
    if (std::getenv("NCCL_DEBUG")) std::fprintf(stderr, "NCCL INFO rank %d starts\n", rank);
    if (has_fault("start-refused")) return ncclSystemError;
    cudaDeviceProp properties;
    cudaGetDeviceProperties(&properties, current_device());
    Member self = {rank, 0, properties.uuid};
    PMPI_Comm_rank(MPI_COMM_WORLD, &self.world_rank);
    const char *forced = std::getenv("NCCL_COMM_BLOCKING");
    *comm = new EmulatedComm{std::make_shared<Channel>(Channel{id.tag, current_device()}),
                             forced ? *forced == '1' : config->blocking != 0};
    if (has_fault("start-fails")) return start_task(*comm, [] { return ncclSystemError; });
    if (has_fault("start-hangs")) return start_task(*comm, hang);
    return start_task(*comm, joining((*comm)->channel.get(), ranks, id.root, self));
}

ncclResult_t ncclCommInitRank(ncclComm_t *comm, int ranks, ncclUniqueId id, int rank) {
    ncclConfig_t config = NCCL_CONFIG_INITIALIZER;
    ncclResult_t result = ncclCommInitRankConfig(comm, ranks, id, rank, &config);
    if (result != ncclSuccess) delete std::exchange(*comm, nullptr);
    return result;
}

/* A real NCCL would wait for ever: it ends only once the graphs with its work are destroyed. */
static void require_no_work(ncclComm_t comm) {
    if (is_in_group()) violation("a communicator was ended inside a group");
    if (comm->channel.use_count() > 1)
        violation("a communicator was ended with its transfers under way, or in a graph");
}

ncclResult_t ncclCommFinalize(ncclComm_t comm) {
    require_no_work(comm);
    return start_task(comm, [] { return has_fault("end-hangs") ? hang() : ncclSuccess; });
}

ncclResult_t ncclCommDestroy(ncclComm_t comm) {
    if (comm->state != ncclSuccess) violation("ncclCommDestroy on a busy or broken communicator");
    require_no_work(comm);
    delete comm;
    return ncclSuccess;
}

ncclResult_t ncclCommAbort(ncclComm_t comm) {
    comm->channel->aborted = true;
    comm->task = nullptr;
    if (comm->channel.use_count() > 1) drain_all();
    require_no_work(comm);
    delete comm;
    return ncclSuccess;
}

const char *ncclGetErrorString(ncclResult_t result) {
    if (result == ncclUnhandledCudaError) return "unhandled cuda error";
    return result == ncclSystemError ? "unhandled system error" : "invalid usage";
}
