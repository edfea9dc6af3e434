/* Breaks the rule that its argument names, and prints what came of it if the emulator lets it go
 * on.
 */
#include <cstdio>
#include <mpi.h>
#include <string>

#include "capture_misuse.cuh"
#include "cuda_runtime.h"
#include "nccl.h"

extern __shared__ float shared_memory[];

struct Job {
    float *to;
    const float *from;
    int index;
};

static __global__ void copy(Job job) {
    *job.to = job.from ? job.from[job.index] : shared_memory[job.index];
}

static __global__ void note_order(Job job) {
    job.to[1 + (int)job.to[0]++] = (float)(2 * blockIdx.x + threadIdx.x);
}

static __global__ void leave_early(Job) {
    if (threadIdx.x > 0) __syncthreads();
}

static cudaStream_t stream;

static void run(void (*kernel)(Job), Job job, unsigned blocks = 1, unsigned threads = 1,
                size_t shared = 4) {
    cudaLaunchConfig_t config = {dim3(blocks), dim3(threads), shared, stream};
    if (cudaLaunchKernelEx(&config, kernel, job) != cudaSuccess) std::puts("refused");
}

static void use_nccl(const std::string &rule, float *memory) {
    ncclUniqueId id;
    ncclComm_t comm = nullptr;
    int rank = 0, ranks = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    ncclGetUniqueId(&id);
    MPI_Bcast(&id, sizeof id, MPI_BYTE, 0, MPI_COMM_WORLD);
    if (ncclCommInitRank(&comm, ranks, id, rank) != ncclSuccess) {
        std::puts("refused");
        return;
    }
    ncclGroupStart();
    ncclSend(memory, 2, ncclFloat32, rank, comm, stream);
    ncclRecv(memory + 2, rule == "nccl-count" ? 1 : 2, ncclFloat32, rank, comm, stream);
    ncclGroupEnd();
    cudaStreamSynchronize(stream);
    ncclCommDestroy(comm);
}

static void use_kernels(const std::string &rule, float *memory, const float *host) {
    if (rule == "fresh-memory") run(copy, {memory, memory, 1});
    if (rule == "fresh-shared") run(copy, {memory, nullptr, 0});
    if (rule == "past-memory") run(copy, {memory, memory, 9});
    if (rule == "past-shared") run(copy, {memory, nullptr, 1});
    if (rule == "host-memory") run(copy, {memory, host, 0});
    if (rule == "threads") run(copy, {}, 1, 1025);
    if (rule == "blocks") run(copy, {}, 1U << 31);
    if (rule == "shared") run(copy, {}, 1, 1, (48 << 10) + 1);
    if (rule == "opt-in" &&
        cudaFuncSetAttribute(copy, cudaFuncAttributeMaxDynamicSharedMemorySize, (163 << 10) + 1))
        std::puts("refused");
    if (rule == "barrier") run(leave_early, {}, 1, 2);
    if (rule == "order") run(note_order, {memory, nullptr, 0}, 4, 2);
}

int main(int argc, char **argv) {
    std::string rule = argv[1];
    if (rule == "capture") return misuse_capture(argv[2]);
    float *memory = nullptr, *host = nullptr;
    bool uses_mpi = rule == "mpi" || rule.rfind("nccl", 0) == 0;
    if (uses_mpi) MPI_Init(&argc, &argv);
    cudaStreamCreateWithPriority(&stream, cudaStreamNonBlocking, 0);
    cudaMalloc((void **)&memory, sizeof(float[9]));
    cudaMallocHost((void **)&host, sizeof(float[9]));
    cudaMemsetAsync(memory, 0, sizeof(float), stream);

    MPI_Request request = MPI_REQUEST_NULL;
    if (rule == "mpi") MPI_Isend(memory, 1, MPI_FLOAT, 0, 0, MPI_COMM_WORLD, &request);
    if (rule == "touch") std::printf("%g\n", *memory);
    if (rule.rfind("nccl", 0) == 0) use_nccl(rule, memory);
    use_kernels(rule, memory, host);

    cudaMemcpyAsync(host, memory, sizeof(float[9]), cudaMemcpyDeviceToHost, stream);
    if (rule != "no-wait") cudaStreamSynchronize(stream);
    for (int i = 0; i < (rule == "order" ? 9 : 1); i++) std::printf("%g\n", host[i]);
    cudaFreeHost(host);
    if (rule != "leak") cudaFree(memory);
    if (uses_mpi) MPI_Finalize();
}
