/* Cuts a job into one share per thread. */
#include "cpu/device.h"

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

enum { NODES_PER_THREAD = 4096 };

typedef struct {
    const CpuDevice *cpu;
    void (*work)(Share *share, const void *job);
    const void *job;
    int parts;
    unsigned mode; /* of the arithmetic, the same whichever thread takes a share */
    double (*sums)[2];
} Run;

/* Solutions that decay reach subnormal floats, on which the processor is a hundred times slower. */
static unsigned mode_without_subnormals(void) {
#ifdef __SSE2__
    enum { FLUSH_RESULTS = 0x8000, FLUSH_OPERANDS = 0x0040 };
    return _mm_getcsr() | FLUSH_RESULTS | FLUSH_OPERANDS;
#else
    return 0;
#endif
}

/* Returns the mode that the thread had before. */
static unsigned set_mode(unsigned mode) {
#ifdef __SSE2__
    unsigned before = _mm_getcsr();
    _mm_setcsr(mode);
    return before;
#else
    return mode;
#endif
}

static void run_share(int part, void *argument) {
    const Run *run = argument;
    char *scratch = run->cpu->scratch + (size_t)part * SCRATCH_BYTES;
    Share share = {run->cpu, part, run->parts, scratch, {0, 0}};
    unsigned before = set_mode(run->mode);
    run->work(&share, run->job);
    set_mode(before);
    run->sums[part][0] = share.sums[0];
    run->sums[part][1] = share.sums[1];
}

void bh_cpu_run(Device *device, int64_t nodes, void (*work)(Share *share, const void *job),
                const void *job, double sums[2]) {
    const CpuDevice *cpu = (const CpuDevice *)device;
    int parts = (int)max64(min64(device->threads, nodes / NODES_PER_THREAD), 1);
    double part_sums[parts][2];
    Run run = {cpu, work, job, parts, mode_without_subnormals(), part_sums};
    if (parts == 1)
        run_share(0, &run); /* leaves the pool alone, since this may be one of its threads */
    else
        bh_pool_run(cpu->pool, parts, run_share, &run);
    for (int i = 0; sums && i < 2; i++) {
        sums[i] = 0;
        for (int part = 0; part < parts; part++) sums[i] += part_sums[part][i];
    }
}
