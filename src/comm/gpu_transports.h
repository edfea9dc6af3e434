/* Transports for the CUDA back end. They work on its halo stream, beside the compute stream. */
#ifndef BH_COMM_GPU_TRANSPORTS_H
#define BH_COMM_GPU_TRANSPORTS_H

#include "comm/exchange.h"
#include "gpu/device.h"

typedef struct {
    Transport base;
    void *out, *in; /* on the device */
    /* If set, it follows `reserve`. Collective, and all ranks get the same status. */
    bh_status (*connect)(Transport *transport, bh_error *error);
} GpuTransport;

void bh_gpu_reserve_buffers(Transport *transport, Store *store);

/* Packs once the compute stream's work so far is done. */
GpuDevice *bh_gpu_start_exchange(Transport *transport, const Exchange *exchange,
                                 const Vector *from);

/* Unpacks, and makes the compute stream's later work wait for that. */
void bh_gpu_finish_exchange(Transport *transport, const Exchange *exchange, Vector *to);

/* MPI on device buffers, or with `staged` on pinned copies of them. NULL if memory is short. */
Transport *bh_gpu_mpi_transport(Team *team, Device *device, bool staged);

/* Collective, and all ranks get the same status. The message of BH_FAILED gives the cause alone.
 * Without `insist` it fails at once in a process where NCCL has run out of time before. */
bh_status bh_nccl_transport(Team *team, Device *device, bool insist, Transport **transport,
                            bh_error *error);

#endif
