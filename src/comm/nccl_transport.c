/* An exchange is one NCCL group on the halo stream. The host waits until NCCL has put it there, but
 * not for the transfer. docs/nccl.md has what this relies on. */
#include <nccl.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#include "base/error.h"
#include "comm/gpu_transports.h"

enum { ALARM_TAG = 1, DEFAULT_TIME_LIMIT = 120 };

/* A communicator that does not block, so that no wait for it need last for ever. */
typedef struct {
    Team *team;
    ncclComm_t comm;   /* NULL once ended */
    double time_limit; /* in seconds */
} NcclLink;

/* A program that makes many solvers should not sit out the limit for each. */
static atomic_bool has_timed_out;

static bh_status read_time_limit(double *seconds, bh_error *error) {
    const char *text = getenv("BIHARM_NCCL_TIMEOUT");
    *seconds = DEFAULT_TIME_LIMIT;
    if (!text || !*text) return BH_OK;
    char *end = NULL;
    *seconds = strtod(text, &end);
    if (!*end && *seconds > 0) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "BIHARM_NCCL_TIMEOUT is not a positive number; give seconds, such as 300");
}

static ncclResult_t bh_nccl_state(const NcclLink *link) {
    ncclResult_t state = ncclSuccess, result = ncclCommGetAsyncError(link->comm, &state);
    return result == ncclSuccess ? state : result;
}

/* Says why a wait has ended in this state. */
static void bh_nccl_explain(const NcclLink *link, ncclResult_t state, bh_error *cause) {
    if (state == ncclInProgress)
        bh_describe(cause, "no answer on rank %d within the %g s of BIHARM_NCCL_TIMEOUT",
                    link->team->rank, link->time_limit);
    else
        bh_describe(cause, "error on rank %d: %s", link->team->rank, ncclGetErrorString(state));
}

/* Waits for a call that has returned `state`. The ranks poll in step, so that all stop as soon as
 * one has failed or run out of time. */
static bh_status bh_nccl_await(NcclLink *link, ncclResult_t state, const char *task,
                               bh_error *error) {
    enum { DONE, BUSY, LATE, BROKEN };
    double deadline = MPI_Wtime() + link->time_limit, own = BUSY, worst = BUSY;
    while (worst == BUSY && link->team->failure == MPI_SUCCESS) {
        if (state == ncclInProgress) state = bh_nccl_state(link);
        own = state == ncclSuccess ? DONE : BROKEN;
        if (state == ncclInProgress) own = MPI_Wtime() < deadline ? BUSY : LATE;
        worst = own;
        bh_team_max(link->team, &worst, 1);
        if (worst == BUSY) nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    }
    if (worst == LATE) has_timed_out = true;
    bh_status status = BH_OK;
    if (own == worst && own > BUSY) {
        bh_error cause;
        bh_nccl_explain(link, state, &cause);
        status = BH_FAIL(error, BH_FAILED, "NCCL cannot %s (%s)", task, cause.message);
    }
    return bh_team_agree(link->team, status, error);
}

static void bh_nccl_abort(NcclLink *link) {
    if (link->comm) (void)ncclCommAbort(link->comm);
    link->comm = NULL;
}

static bh_status bh_nccl_start(Team *team, bool insist, NcclLink *link, bh_error *error) {
    *link = (NcclLink){.team = team};
    bh_status status = read_time_limit(&link->time_limit, error);
    if (status == BH_OK && has_timed_out && !insist)
        status = BH_FAIL(error, BH_FAILED, "NCCL has run out of time before in this process");
    BH_TRY(bh_team_agree(team, status, error));

    ncclUniqueId id;
    BH_TRY(bh_nccl_await(link, team->rank ? ncclSuccess : ncclGetUniqueId(&id), "start", error));
    bh_team_note(team, MPI_Bcast(&id, sizeof id, MPI_BYTE, 0, team->comm));
    ncclConfig_t config = NCCL_CONFIG_INITIALIZER;
    config.blocking = 0;
    ncclResult_t state = ncclCommInitRankConfig(&link->comm, team->ranks, id, team->rank, &config);
    /* Some versions return success while they are still at work. */
    status = bh_nccl_await(link, state == ncclSuccess ? ncclInProgress : state, "start", error);
    if (status != BH_OK) bh_nccl_abort(link);
    return status;
}

static void bh_nccl_finish(NcclLink *link) {
    ncclResult_t state = ncclCommFinalize(link->comm);
    if (bh_nccl_await(link, state == ncclSuccess ? ncclInProgress : state, "end", NULL) == BH_OK)
        (void)ncclCommDestroy(link->comm);
    else
        bh_nccl_abort(link);
    link->comm = NULL;
}

typedef struct {
    GpuTransport device;
    ncclResult_t failure; /* the first; it outlasts a capture, unlike the device's */
    NcclLink link;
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

/* A thread of NCCL's connects new peers and launches the group. What we put on the stream before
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
    GpuDevice *gpu = bh_gpu_enter(device);
    NcclTransport *self = malloc(sizeof *self);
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
                                            .reserve = bh_gpu_reserve_buffers,
                                            .begin = begin,
                                            .end = bh_gpu_finish_exchange,
                                            .close = close_transport},
                            .link = link};
    gpu->watch = team->watch = watch;
    gpu->watcher = team->watcher = self;
    gpu->captures_exchanges = true;
    *transport = &self->device.base;
    return BH_OK;
}
