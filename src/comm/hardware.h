/* Chooses the back end, each rank's device and the transport. */
#ifndef BH_COMM_HARDWARE_H
#define BH_COMM_HARDWARE_H

#include "comm/exchange.h"

typedef struct {
    Device *device;
    Transport *transport;
    bh_error note; /* why an automatic choice is not the first one, and what will slow the run */
} Hardware;

/* Collective. What has been opened stays in `hardware` even on failure. */
bh_status bh_open_hardware(Team *team, const bh_options *options, Hardware *hardware,
                           bh_error *error);

/* Collective, once the transport has reserved its buffers in `store`. If it cannot reach its peers,
 * another may take its place. */
bh_status bh_reach_peers(Team *team, bh_transport wanted, Hardware *hardware, Store *store,
                         bh_error *error);

/* The part of bh_open_hardware() for CUDA, from gpu_hardware.c or no_gpu.c. Both are collective,
 * and all ranks get the same status. The first's message gives the cause alone. */
bh_status bh_open_gpus(Team *team, int wanted, Device **device, bh_error *error);
bh_status bh_connect_gpus(Team *team, bh_transport wanted, Hardware *hardware, bh_error *error);

#endif
