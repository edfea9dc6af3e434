#include "comm/gpu_transports.h"

#include <stdlib.h>

void bh_gpu_reserve_buffers(Transport *transport, Store *store) {
    GpuTransport *self = (GpuTransport *)transport;
    self->out = bh_store_device(store, transport->out_bytes);
    self->in = bh_store_device(store, transport->in_bytes);
}

GpuDevice *bh_gpu_start_exchange(Transport *transport, const Exchange *exchange,
                                 const Vector *from) {
    GpuDevice *gpu = bh_gpu_enter(transport->device);
    bh_gpu_order(gpu, gpu->compute, gpu->halo);
    bh_gpu_copy_regions(gpu, gpu->halo, exchange->out.regions, from,
                        ((GpuTransport *)transport)->out, true);
    return gpu;
}

void bh_gpu_finish_exchange(Transport *transport, const Exchange *exchange, Vector *to) {
    GpuDevice *gpu = bh_gpu_enter(transport->device);
    bh_gpu_copy_regions(gpu, gpu->halo, exchange->in.regions, to, ((GpuTransport *)transport)->in,
                        false);
    bh_gpu_order(gpu, gpu->halo, gpu->compute);
}

typedef struct {
    GpuTransport device;
    bool staged;
    void *out, *in; /* what MPI is given */
    MPI_Request *requests;
} MpiTransport;

static void *pinned(Store *store, size_t bytes) {
    void *memory = NULL;
    if (!store->exhausted && cudaMallocHost(&memory, bytes ? bytes : 1) == cudaSuccess)
        return memory;
    (void)cudaGetLastError();
    store->exhausted = true;
    return NULL;
}

static void reserve(Transport *transport, Store *store) {
    MpiTransport *self = (MpiTransport *)transport;
    bh_gpu_reserve_buffers(transport, store);
    self->out = self->staged ? pinned(store, transport->out_bytes) : self->device.out;
    self->in = self->staged ? pinned(store, transport->in_bytes) : self->device.in;
    self->requests = bh_store_host(store, transport->messages, sizeof(MPI_Request));
}

static void begin(Transport *transport, const Exchange *exchange, const Vector *from) {
    MpiTransport *self = (MpiTransport *)transport;
    GpuDevice *gpu = bh_gpu_start_exchange(transport, exchange, from);
    if (self->staged && exchange->out.list.values)
        GPU_CALL(gpu, cudaMemcpyAsync, self->out, self->device.out,
                 exchange->out.list.values * exchange->real, cudaMemcpyDeviceToHost, gpu->halo);
}

/* MPI knows nothing of streams, so the host waits for the packing, and with it for the previous
 * exchange's unpacking. The device is meanwhile busy with the work launched since `begin`. */
static void end(Transport *transport, const Exchange *exchange, Vector *to) {
    MpiTransport *self = (MpiTransport *)transport;
    GpuDevice *gpu = bh_gpu_enter(transport->device);
    Team *team = transport->team;
    bh_gpu_wait(gpu, gpu->halo);
    int posted = bh_post_messages(team, exchange, RECEIVING, self->in, self->requests);
    posted += bh_post_messages(team, exchange, SENDING, self->out, self->requests + posted);
    bh_team_note(team, MPI_Waitall(posted, self->requests, MPI_STATUSES_IGNORE));
    if (self->staged && exchange->in.list.values)
        GPU_CALL(gpu, cudaMemcpyAsync, self->device.in, self->in,
                 exchange->in.list.values * exchange->real, cudaMemcpyHostToDevice, gpu->halo);
    bh_gpu_finish_exchange(transport, exchange, to);
}

/* A single rank sends only to itself, across periodic ends. It unpacks what it has packed, so the
 * host takes no part. */
static void reserve_alone(Transport *transport, Store *store) {
    GpuTransport *self = (GpuTransport *)transport;
    self->in = self->out = bh_store_device(store, transport->out_bytes);
}

static void begin_alone(Transport *transport, const Exchange *exchange, const Vector *from) {
    bh_gpu_start_exchange(transport, exchange, from);
}

static void close_transport(Transport *transport) {
    MpiTransport *self = (MpiTransport *)transport;
    GpuDevice *gpu = bh_gpu_enter(transport->device);
    bh_gpu_wait(gpu, gpu->halo);
    if (self->staged && self->out) GPU_CALL(gpu, cudaFreeHost, self->out);
    if (self->staged && self->in) GPU_CALL(gpu, cudaFreeHost, self->in);
    free(self);
}

Transport *bh_gpu_mpi_transport(Team *team, Device *device, bool staged) {
    MpiTransport *self = malloc(sizeof *self);
    if (!self) return NULL;
    *self = (MpiTransport){.device.base = {.name = staged ? "host-mpi" : "cuda-mpi",
                                           .team = team,
                                           .device = device,
                                           .reserve = reserve,
                                           .begin = begin,
                                           .end = end,
                                           .close = close_transport},
                           .staged = staged};
    Transport *base = &self->device.base;
    if (team->ranks > 1) return base;
    base->reserve = reserve_alone;
    base->begin = begin_alone;
    base->end = bh_gpu_finish_exchange;
    ((GpuDevice *)device)->captures_exchanges = true;
    return base;
}
