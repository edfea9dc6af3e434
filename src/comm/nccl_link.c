#include "comm/nccl_link.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

#include "base/error.h"

enum { DEFAULT_TIME_LIMIT = 120 };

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

ncclResult_t bh_nccl_state(const NcclLink *link) {
    ncclResult_t state = ncclSuccess, result = ncclCommGetAsyncError(link->comm, &state);
    return result == ncclSuccess ? state : result;
}

void bh_nccl_explain(const NcclLink *link, ncclResult_t state, bh_error *cause) {
    if (state == ncclInProgress)
        bh_describe(cause, "no answer on rank %d within the %g s of BIHARM_NCCL_TIMEOUT",
                    link->team->rank, link->time_limit);
    else
        bh_describe(cause, "error on rank %d: %s", link->team->rank, ncclGetErrorString(state));
}

static ncclResult_t progress(const NcclLink *link, cudaStream_t stream) {
    ncclResult_t state = bh_nccl_state(link);
    if (state != ncclSuccess || !stream) return state;
    cudaError_t code = cudaStreamQuery(stream);
    if (code == cudaErrorNotReady) return ncclInProgress;
    return code == cudaSuccess ? ncclSuccess : ncclUnhandledCudaError;
}

/* Waits for a call that has returned `state`, and then for `stream` if there is one. The ranks poll
 * in step, so that all stop as soon as one has failed or run out of time. */
static bh_status await(NcclLink *link, ncclResult_t state, cudaStream_t stream, const char *task,
                       bh_error *error) {
    enum { DONE, BUSY, LATE, BROKEN };
    double deadline = MPI_Wtime() + link->time_limit, own = BUSY, worst = BUSY;
    while (worst == BUSY && link->team->failure == MPI_SUCCESS) {
        if (state == ncclInProgress) state = progress(link, stream);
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

/* Only polling tells that a call is complete, whatever it has returned. */
static ncclResult_t unconfirmed(ncclResult_t result) {
    return result == ncclSuccess ? ncclInProgress : result;
}

void bh_nccl_abort(NcclLink *link) {
    if (link->comm) (void)ncclCommAbort(link->comm);
    link->comm = NULL;
}

bh_status bh_nccl_start(Team *team, bool insist, NcclLink *link, bh_error *error) {
    *link = (NcclLink){.team = team};
    bh_status status = read_time_limit(&link->time_limit, error);
    if (status == BH_OK && has_timed_out && !insist)
        status = BH_FAIL(error, BH_FAILED, "NCCL has run out of time before in this process");
    BH_TRY(bh_team_agree(team, status, error));

    ncclUniqueId id;
    BH_TRY(await(link, team->rank ? ncclSuccess : ncclGetUniqueId(&id), NULL, "start", error));
    bh_team_note(team, MPI_Bcast(&id, sizeof id, MPI_BYTE, 0, team->comm));
    ncclConfig_t config = NCCL_CONFIG_INITIALIZER;
    config.blocking = 0;
    ncclResult_t state = ncclCommInitRankConfig(&link->comm, team->ranks, id, team->rank, &config);
    status = await(link, unconfirmed(state), NULL, "start", error);
    if (status != BH_OK) bh_nccl_abort(link);
    return status;
}

static void keep_error(ncclResult_t *state, ncclResult_t result) {
    if (*state == ncclInProgress) *state = unconfirmed(result);
}

/* NCCL connects all of a peer's channels for its first message, however short. */
bh_status bh_nccl_connect(NcclLink *link, const GpuTransport *transport, cudaStream_t stream,
                          bh_error *error) {
    ncclResult_t state = ncclInProgress;
    keep_error(&state, ncclGroupStart());
    float *in = transport->in;
    for (int peer = 0; peer < link->team->ranks; peer++) {
        const bool *used = transport->base.peers[peer];
        if (used[SENDING])
            keep_error(&state, ncclSend(transport->out, 1, ncclFloat32, peer, link->comm, stream));
        if (used[RECEIVING])
            keep_error(&state, ncclRecv(in++, 1, ncclFloat32, peer, link->comm, stream));
    }
    keep_error(&state, ncclGroupEnd());
    bh_status status = await(link, state, stream, "connect", error);
    if (status != BH_OK) bh_nccl_abort(link);
    return status;
}

void bh_nccl_finish(NcclLink *link) {
    ncclResult_t state = ncclCommFinalize(link->comm);
    if (await(link, unconfirmed(state), NULL, "end", NULL) == BH_OK)
        (void)ncclCommDestroy(link->comm);
    else
        bh_nccl_abort(link);
    link->comm = NULL;
}
