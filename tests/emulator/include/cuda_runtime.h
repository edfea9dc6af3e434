/* A stand-in that lets a host compiler build .cu files. */
#ifndef EMULATOR_CUDA_RUNTIME_H
#define EMULATOR_CUDA_RUNTIME_H

#include <cstring>

#include "cuda_runtime_api.h"

#define __global__
#define __device__
#define __shared__
#define __grid_constant__
#define __launch_bounds__(...)
#define __align__(bytes) __attribute__((aligned(bytes)))
#define __forceinline__ inline __attribute__((always_inline))

struct dim3 {
    unsigned x, y, z;
    dim3(unsigned x = 1, unsigned y = 1, unsigned z = 1) : x(x), y(y), z(z) {}
};

struct cudaLaunchConfig_t {
    dim3 gridDim, blockDim;
    size_t dynamicSmemBytes;
    cudaStream_t stream;
};

struct cudaFuncAttributes {};
enum cudaFuncAttribute { cudaFuncAttributeMaxDynamicSharedMemorySize = 8 };

namespace emulator {
struct Index {
    unsigned x; /* launches are one-dimensional */
};
Index thread_index(), block_index();
void barrier();

using Invoker = void (*)(const void *kernel, const void *argument);
cudaError_t launch(const cudaLaunchConfig_t &config, const void *kernel, Invoker invoke,
                   const void *argument, size_t argument_bytes);
cudaError_t allow_shared_memory(const void *kernel, int bytes);
} // namespace emulator

extern emulator::Index gridDim; /* no macro, since a launch has a field of that name */
#define threadIdx (emulator::thread_index())
#define blockIdx (emulator::block_index())
#define __syncthreads() emulator::barrier()

static inline int min(int a, int b) {
    return a < b ? a : b;
}

static inline int max(int a, int b) {
    return a > b ? a : b;
}

/* Threads take turns only at barriers. */
template <typename Number> static __forceinline__ void atomicAdd(Number *to, Number value) {
    *to += value;
}

template <typename Job>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t *config, void (*kernel)(Job),
                               const Job &job) {
    auto invoke = [](const void *function, const void *argument) {
        ((void (*)(Job))function)(*(const Job *)argument);
    };
    return emulator::launch(*config, (const void *)kernel, invoke, &job, sizeof job);
}

template <typename Job>
cudaError_t cudaFuncSetAttribute(void (*kernel)(Job), cudaFuncAttribute, int value) {
    return emulator::allow_shared_memory((const void *)kernel, value);
}

template <typename Job> cudaError_t cudaFuncGetAttributes(cudaFuncAttributes *, void (*)(Job)) {
    return cudaSuccess;
}

#endif
