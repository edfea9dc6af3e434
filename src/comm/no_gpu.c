/* Takes the place of gpu_hardware.c in a build without CUDA. */
#include "base/error.h"
#include "comm/hardware.h"

bh_status bh_open_gpus(Team *team, int wanted, Device **device, bh_error *error) {
    (void)team, (void)wanted, (void)device;
    return BH_FAIL(error, BH_FAILED, "this build has no CUDA");
}

bh_status bh_connect_gpus(Team *team, bh_transport wanted, Hardware *hardware, bh_error *error) {
    (void)wanted;
    return bh_open_gpus(team, -1, &hardware->device, error);
}

bh_status bh_reach_peers(Team *team, bh_transport wanted, Hardware *hardware, Store *store,
                         bh_error *error) {
    (void)team, (void)wanted, (void)hardware, (void)store, (void)error;
    return BH_OK;
}
