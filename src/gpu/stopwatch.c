/* Times operations with events on the compute stream, and reads them when the timing ends or the
 * events run out. */
#include <nvtx3/nvToolsExt.h>
#include <stdio.h>

#include "gpu/device.h"

/* The last mark stays, as the start of the interval that is still open. */
static void settle_accounts(GpuDevice *gpu) {
    Stopwatch *watch = &gpu->stopwatch;
    bh_gpu_wait(gpu, gpu->compute);
    int last = watch->used - 1;
    for (int i = 0; i < last && !gpu->failed; i++) {
        float milliseconds = 0;
        GPU_CALL(gpu, cudaEventElapsedTime, &milliseconds, watch->mark[i], watch->mark[i + 1]);
        *watch->account[i] += 1e-3 * milliseconds;
    }
    cudaEvent_t spare = watch->mark[0];
    watch->mark[0] = watch->mark[last];
    watch->mark[last] = spare;
    watch->account[0] = watch->account[last];
    watch->used = watch->account[0] ? 1 : 0;
}

void bh_gpu_account(Device *device, double *seconds, int level, const char *operation) {
    Stopwatch *watch = &((GpuDevice *)device)->stopwatch;
    const double *running = watch->used ? watch->account[watch->used - 1] : NULL;
    if (seconds && seconds == running) return;
    GpuDevice *gpu = bh_gpu_enter(device);
    if (!seconds && !running) { /* an untimed solve, too, ends when the device is done */
        bh_gpu_wait(gpu, gpu->compute);
        return;
    }
    if (running) nvtxRangePop();
    if (seconds) {
        char label[64];
        (void)snprintf(label, sizeof label, "level %d: %s", level, operation);
        nvtxRangePushA(label);
    }
    GPU_CALL(gpu, cudaEventRecord, watch->mark[watch->used], gpu->compute);
    watch->account[watch->used++] = seconds;
    if (!seconds || watch->used == MAX_MARKS) settle_accounts(gpu);
}
