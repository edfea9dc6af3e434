/* An exchange is one NCCL group on the halo stream. The host waits until NCCL has put it there, but
 * not for the transfer. */
#include <sched.h>
#include <stdlib.h>

#include "base/error.h"
#include "comm/nccl_link.h"

enum { ALARM_TAG = 1 };

typedef struct {
    GpuTransport device;
    ncclResult_t failure; /* the first; it outlasts a capture, unlike the device's */
    NcclLink link;
    bool peers[][2];
} NcclTransport;

static void fail(NcclTransport *self, ncclResult_t state) {
    if (self->failure == ncclSuccess) self->failure = state;
    bh_error cause, advice;
    bh_nccl_explain(&self->link, self->failure, &cause);
    bh_describe(&advice, "%s; look with NCCL_DEBUG=INFO, or use the transport host-mpi",
                cause.message);
    bh_gpu_fail((GpuDevice *)self->device.base.device, "a transfer by NCCL", advice.message);
}

static void note(NcclTransport *self, ncclResult_t state) {
    if (state != ncclSuccess && state != ncclInProgress) fail(self, state);
}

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
 * wherever a rank can wait: on a stream, in an exchange, and in a reduction. It must not
 * happen during a capture, or while a graph exists: NCCL would wait for that graph to end. */
static void watch(void *watcher) {
    NcclTransport *self = watcher;
    Transport *transport = &self->device.base;
    GpuDevice *gpu = (GpuDevice *)transport->device;
    if (!self->link.comm || gpu->capturing || !bh_mpi_is_running()) return;
    if (self->failure != ncclSuccess) fail(self, self->failure);
    note(self, bh_nccl_state(&self->link));
    if (gpu->failed)
        raise_alarm(transport->team);
    else if (!hear_alarm(transport->team))
        return;
    bh_gpu_discard_graphs(transport->device);
    bh_nccl_abort(&self->link);
}

static void reserve(Transport *transport, Store *store) {
    size_t greetings = 0;
    for (int peer = 0; peer < transport->team->ranks; peer++)
        greetings += transport->peers[peer][RECEIVING] * sizeof(float);
    if (transport->in_bytes < greetings) transport->in_bytes = greetings;
    bh_gpu_reserve_buffers(transport, store);
}

static bh_status connect_peers(Transport *transport, bh_error *error) {
    NcclTransport *self = (NcclTransport *)transport;
    GpuDevice *gpu = bh_gpu_enter(transport->device);
    BH_TRY(bh_nccl_connect(&self->link, &self->device, gpu->halo, error));
    gpu->watch = transport->team->watch = watch;
    gpu->watcher = transport->team->watcher = self;
    gpu->captures_exchanges = true;
    return BH_OK;
}

/* A thread of NCCL's launches the group. What we put on the stream before
 * it has done so would overtake the transfer. */
static void await_launch(NcclTransport *self) {
    double deadline = MPI_Wtime() + self->link.time_limit;
    while (self->link.comm && self->failure == ncclSuccess) {
        ncclResult_t state = bh_nccl_state(&self->link);
        if (state == ncclSuccess) return;
        if (state != ncclInProgress || MPI_Wtime() > deadline) fail(self, state);
        watch(self);
        sched_yield();
    }
}

static void begin(Transport *transport, const Exchange *exchange, const Vector *from) {
    NcclTransport *self = (NcclTransport *)transport;
    GpuDevice *gpu = bh_gpu_start_exchange(transport, exchange, from);
    watch(self);
    ncclComm_t comm = self->link.comm;
    if (!comm || gpu->failed) return; /* a spoilt capture would break the communicator */
    ncclDataType_t type = exchange->real == FLOAT32 ? ncclFloat32 : ncclFloat64;

    note(self, ncclGroupStart());
    for (int m = 0; m < exchange->out.list.messages; m++) {
        Message message = exchange->out.list.message[m];
        note(self, ncclSend((char *)self->device.out + message.offset * exchange->real,
                            message.count, type, message.peer, comm, gpu->halo));
    }
    for (int m = 0; m < exchange->in.list.messages; m++) {
        Message message = exchange->in.list.message[m];
        note(self, ncclRecv((char *)self->device.in + message.offset * exchange->real,
                            message.count, type, message.peer, comm, gpu->halo));
    }
    ncclResult_t state = ncclGroupEnd();
    note(self, state);
    if (state == ncclInProgress) await_launch(self);
}

/* Without MPI the ranks cannot agree that all is well, and so they abort. */
static void close_transport(Transport *transport) {
    NcclTransport *self = (NcclTransport *)transport;
    GpuDevice *gpu = bh_gpu_enter(transport->device);
    bool has_mpi = bh_mpi_is_running();
    if (has_mpi) bh_gpu_wait(gpu, gpu->halo);
    double aborted = !has_mpi || !self->link.comm || gpu->failed;
    if (has_mpi) bh_team_sum(transport->team, &aborted, 1);
    gpu->watch = transport->team->watch = NULL;
    gpu->captures_exchanges = false;
    /* The sum's own watch may have aborted on some ranks. */
    if (!self->link.comm) aborted = 1;
    if (has_mpi) bh_team_sum(transport->team, &aborted, 1);
    (aborted > 0 ? bh_nccl_abort : bh_nccl_finish)(&self->link);
    while (has_mpi && hear_alarm(transport->team)) {
    }
    free(self);
}

bh_status bh_nccl_transport(Team *team, Device *device, bool insist, Transport **transport,
                            bh_error *error) {
    bh_gpu_enter(device);
    NcclTransport *self = calloc(1, sizeof *self + team->ranks * sizeof *self->peers);
    NcclLink link;
    bh_status status = self ? BH_OK : BH_FAIL(error, BH_FAILED, "the host is out of memory");
    status = bh_team_agree(team, status, error);
    if (status == BH_OK) status = bh_nccl_start(team, insist, &link, error);
    if (!self || status != BH_OK) {
        free(self);
        return status;
    }
    *self = (NcclTransport){.device.base = {.name = "nccl",
                                            .team = team,
                                            .device = device,
                                            .peers = self->peers,
                                            .reserve = reserve,
                                            .begin = begin,
                                            .end = bh_gpu_finish_exchange,
                                            .close = close_transport},
                            .device.connect = connect_peers,
                            .link = link};
    *transport = &self->device.base;
    return BH_OK;
}
