/* An NCCL communicator that does not block, so that no wait for it need last for ever.
 * docs/nccl.md has what this relies on. */
#ifndef BH_COMM_NCCL_LINK_H
#define BH_COMM_NCCL_LINK_H

#include <nccl.h>

#include "comm/gpu_transports.h"

typedef struct {
    Team *team;
    ncclComm_t comm;   /* NULL once ended */
    double time_limit; /* in seconds */
} NcclLink;

/* These three are collective. All ranks get the same status, and a failure ends the link. */
bh_status bh_nccl_start(Team *team, bool insist, NcclLink *link, bh_error *error);
/* Exchanges one number with each of the transport's peers, in its buffers. */
bh_status bh_nccl_connect(NcclLink *link, const GpuTransport *transport, cudaStream_t stream,
                          bh_error *error);
void bh_nccl_finish(NcclLink *link);

void bh_nccl_abort(NcclLink *link);
ncclResult_t bh_nccl_state(const NcclLink *link);

/* Says why a wait has ended in this state. */
void bh_nccl_explain(const NcclLink *link, ncclResult_t state, bh_error *cause);

#endif
