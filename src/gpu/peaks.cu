/* The yardsticks of a device. */
#include "gpu/launch.cuh"
#include "lines/unroll.h"

enum { THREADS = 256, SUMS = 8, ROUNDS = 512, ROUNDS_UNROLLED = 32, VALUES_PER_THREAD = 4 };

template <typename Number> struct MultiplyAdds {
    Number ratio;
    Number *if_negative; /* never written, but the compiler cannot know */
};

template <typename Number>
static __global__ void multiply_add(const __grid_constant__ MultiplyAdds<Number> job) {
    Number ratio = job.ratio, sum[SUMS], total = 0;
    FOR_UNROLLED (s, SUMS) sum[s] = (Number)(threadIdx.x + s);
    FOR_ROLLED (pass, ROUNDS / ROUNDS_UNROLLED)
        FOR_UNROLLED (round, ROUNDS_UNROLLED)
            FOR_UNROLLED (s, SUMS) sum[s] = ratio * sum[s] + ratio;
    FOR_UNROLLED (s, SUMS) total += sum[s];
    if (total < 0) *job.if_negative = total;
}

template <typename Number> static void multiply_add_as(GpuDevice *gpu, int64_t blocks) {
    MultiplyAdds<Number> job = {0.75F, (Number *)gpu->workspace};
    launch(gpu, gpu->compute, multiply_add<Number>, {blocks, THREADS, 0}, job);
}

double bh_gpu_multiply_add(Device *device, Real real, bool, int64_t batches) {
    GpuDevice *gpu = bh_gpu_enter(device);
    (real == FLOAT32 ? multiply_add_as<float> : multiply_add_as<double>)(gpu, batches);
    return 2.0 * SUMS * ROUNDS * THREADS * (double)batches;
}

/* A thread starts all its loads before any store. */
static __global__ void triad(const __grid_constant__ Triad job) {
    int64_t first = (int64_t)blockIdx.x * THREADS * VALUES_PER_THREAD + threadIdx.x;
    double values[VALUES_PER_THREAD];
    FOR_UNROLLED (v, VALUES_PER_THREAD) {
        int64_t i = first + v * THREADS;
        values[v] = i < job.count ? job.b[i] + job.scale * job.c[i] : 0;
    }
    FOR_UNROLLED (v, VALUES_PER_THREAD)
        if (first + v * THREADS < job.count) job.a[first + v * THREADS] = values[v];
}

void bh_gpu_triad(Device *device, const Triad *job) {
    GpuDevice *gpu = bh_gpu_enter(device);
    Grid grid = {ceil_div(job->count, THREADS * VALUES_PER_THREAD), THREADS, 0};
    launch(gpu, gpu->compute, triad, grid, *job);
}
