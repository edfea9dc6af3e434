/* Lets Python put an array on the emulated GPU. */
#include "biharm.h"
#include "cuda_runtime_api.h"

BH_API void *emulated_upload(const void *values, size_t bytes) {
    void *memory = NULL;
    cudaStream_t stream;
    if (cudaMalloc(&memory, bytes) ||
        cudaStreamCreateWithPriority(&stream, cudaStreamNonBlocking, 0) ||
        cudaMemcpyAsync(memory, values, bytes, cudaMemcpyHostToDevice, stream) ||
        cudaStreamSynchronize(stream) || cudaStreamDestroy(stream))
        return NULL;
    return memory;
}

BH_API void emulated_free(void *memory) {
    cudaFree(memory);
}
