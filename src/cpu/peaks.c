/* Shares out the yardsticks. */
#include "cpu/device.h"

enum { ROUNDS_PER_BATCH = 1024 };

typedef struct {
    const PeakKernels *kernels;
    Real real;
    int64_t rounds;
} MultiplyAdds;

static void multiply_add_share(Share *share, const void *argument) {
    const MultiplyAdds *job = argument;
    share->sums[0] = job->kernels->multiply_add(job->real, job->rounds);
}

double bh_cpu_multiply_add(Device *device, Real real, bool one_core, int64_t batches) {
    const InstructionSet *set =
        one_core ? bh_instruction_set(BH_SIMD_AUTO) : ((const CpuDevice *)device)->set;
    MultiplyAdds job = {set->peaks, real, batches * ROUNDS_PER_BATCH};
    double flops[2];
    bh_cpu_run(device, one_core ? 0 : INT64_MAX, multiply_add_share, &job, flops);
    return flops[0];
}

static void triad_share(Share *share, const void *argument) {
    const Triad *job = argument;
    share->cpu->set->peaks->triad(job, share_begin(share, job->count),
                                  share_end(share, job->count));
}

void bh_cpu_triad(Device *device, const Triad *triad) {
    bh_cpu_run(device, triad->count, triad_share, triad, NULL);
}
