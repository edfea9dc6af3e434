/* An exchange is one NCCL group on the halo stream, and once the peers are connected the host does
 * not wait for it. */
#include <nccl.h>
#include <stdlib.h>

#include "base/error.h"
#include "comm/gpu_transports.h"

enum { ALARM_TAG = 1 };

typedef struct {
    GpuTransport device;
    ncclComm_t comm; /* NULL once aborted */

} NcclTransport;

static void note(GpuDevice *gpu, ncclResult_t result, const char *call) {
    if (result != ncclSuccess) bh_gpu_fail(gpu, call, ncclGetErrorString(result));
}

#define NCCL_CALL(gpu, function, ...) note(gpu, function(__VA_ARGS__), #function)

static bool hear_alarm(Team *team) {
    int heard = 0;
    MPI_Status status;
    bh_team_note(team, MPI_Iprobe(MPI_ANY_SOURCE, ALARM_TAG, team->comm, &heard, &status));
    if (heard)
        bh_team_note(team, MPI_Recv(NULL, 0, MPI_BYTE, status.MPI_SOURCE, ALARM_TAG, team->comm,
                                    MPI_STATUS_IGNORE));
    return heard;
}

/* Empty messages leave without a matching receive. */
static void raise_alarm(Team *team) {
    for (int rank = 0; rank < team->ranks; rank++)
        if (rank != team->rank)
            bh_team_note(team, MPI_Send(NULL, 0, MPI_BYTE, rank, ALARM_TAG, team->comm));
}

/* NCCL's kernels would wait for ever for a rank whose device has failed. That rank tells the others
 * by MPI, and all abort their communicator. An abort may wait for the others', so this is polled
 * wherever a rank can wait: on a stream, in an exchange, and in a reduction. */
static void watch(void *watcher) {
    NcclTransport *self = watcher;
    Transport *transport = &self->device.base;
    GpuDevice *gpu = (GpuDevice *)transport->device;
    if (!self->comm || !bh_mpi_is_running()) return;
    ncclResult_t state = ncclSuccess;
    NCCL_CALL(gpu, ncclCommGetAsyncError, self->comm, &state);
    note(gpu, state, "a transfer by NCCL");
    if (gpu->failed)
        raise_alarm(transport->team);
    else if (!hear_alarm(transport->team))
        return;
    (void)ncclCommAbort(self->comm);
    self->comm = NULL;
}

static void begin(Transport *transport, const Exchange *exchange, const Vector *from) {
    NcclTransport *self = (NcclTransport *)transport;
    GpuDevice *gpu = bh_gpu_start_exchange(transport, exchange, from);
    watch(self);
    if (!self->comm) return;
    ncclDataType_t type = exchange->real == FLOAT32 ? ncclFloat32 : ncclFloat64;

    note(gpu, ncclGroupStart(), "ncclGroupStart");
    for (int m = 0; m < exchange->out.list.messages; m++) {
        Message message = exchange->out.list.message[m];
        NCCL_CALL(gpu, ncclSend, (char *)self->device.out + message.offset * exchange->real,
                  message.count, type, message.peer, self->comm, gpu->halo);
    }
    for (int m = 0; m < exchange->in.list.messages; m++) {
        Message message = exchange->in.list.message[m];
        NCCL_CALL(gpu, ncclRecv, (char *)self->device.in + message.offset * exchange->real,
                  message.count, type, message.peer, self->comm, gpu->halo);
    }
    note(gpu, ncclGroupEnd(), "ncclGroupEnd");
}

/* Without MPI the ranks cannot agree that all is well, and so they abort. */
static void close_transport(Transport *transport) {
    NcclTransport *self = (NcclTransport *)transport;
    GpuDevice *gpu = bh_gpu_enter(transport->device);
    bool has_mpi = bh_mpi_is_running();
    if (has_mpi) bh_gpu_wait(gpu, gpu->halo);
    double aborted = !has_mpi || !self->comm || gpu->failed;
    if (has_mpi) bh_team_sum(transport->team, &aborted, 1);
    gpu->watch = transport->team->watch = NULL;
    if (self->comm) (void)(aborted > 0 ? ncclCommAbort : ncclCommDestroy)(self->comm);
    while (has_mpi && hear_alarm(transport->team)) {
    }
    free(self);
}

static bh_status agree_on(Team *team, ncclResult_t result, bh_error *error) {
    bh_status status = BH_OK;
    if (result != ncclSuccess)
        status = BH_FAIL(error, BH_FAILED, "NCCL cannot start (%s)", ncclGetErrorString(result));
    return bh_team_agree(team, status, error);
}

static bh_status connect_ranks(Team *team, bool ready, ncclComm_t *comm, bh_error *error) {
    ncclUniqueId id;
    ncclResult_t result = ready ? ncclSuccess : ncclSystemError;
    if (ready && team->rank == 0) result = ncclGetUniqueId(&id);
    BH_TRY(agree_on(team, result, error));
    bh_team_note(team, MPI_Bcast(&id, sizeof id, MPI_BYTE, 0, team->comm));
    result = ncclCommInitRank(comm, team->ranks, id, team->rank);
    bh_status status = agree_on(team, result, error);
    if (status != BH_OK && result == ncclSuccess) (void)ncclCommAbort(*comm);
    return status;
}

bh_status bh_nccl_transport(Team *team, Device *device, Transport **transport, bh_error *error) {
    GpuDevice *gpu = bh_gpu_enter(device);
    NcclTransport *self = malloc(sizeof *self);
    ncclComm_t comm = NULL;
    bh_status status = connect_ranks(team, self != NULL, &comm, error);
    if (!self || status != BH_OK) {
        free(self);
        return status;
    }
    *self = (NcclTransport){.device.base = {.name = "nccl",
                                            .team = team,
                                            .device = device,
                                            .reserve = bh_gpu_reserve_buffers,
                                            .begin = begin,
                                            .end = bh_gpu_finish_exchange,
                                            .close = close_transport},
                            .comm = comm};
    gpu->watch = team->watch = watch;
    gpu->watcher = team->watcher = self;
    *transport = &self->device.base;
    return BH_OK;
}
