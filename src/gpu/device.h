/* The CUDA back end's state, and its parts. */
#ifndef BH_GPU_DEVICE_H
#define BH_GPU_DEVICE_H

#include <cuda_runtime_api.h>

#include "backend/recorder.h"

#ifdef __cplusplus
extern "C" {
#endif

enum { MAX_MARKS = 4096, SUM_BLOCKS = 1024 };

/* The time from mark i to mark i + 1 is owed to account[i]. */
typedef struct {
    cudaEvent_t mark[MAX_MARKS];
    double *account[MAX_MARKS];
    int created, used;
} Stopwatch;

struct Recording {
    cudaGraphExec_t graph; /* NULL once discarded */
};

typedef struct {
    Device base;
    int ordinal;
    bool held; /* it is known to be this thread's current device */
    cudaUUID_t uuid;
    cudaStream_t compute;
    cudaStream_t halo;   /* of higher priority, for exchanges */
    cudaEvent_t handoff; /* from one stream to the other */

    void *workspace; /* for one kernel's results on their way to the next */
    size_t workspace_bytes;
    double *partial_sums; /* on the device: two per block */
    double *sums;         /* pinned on the host */
    Stopwatch stopwatch;
    struct Staging *staging; /* pinned buffers for copies */

    Recording recording[MOST_RECORDINGS];
    int recordings;
    bool captures_exchanges; /* set by a transport that needs no help from the host */
    bool capturing;          /* work goes into a graph, and a failure spoils only that */

    bool failed; /* nothing more is then launched */
    bh_error failure;
    /* Polled in waits, for a transport that could wait for ever on a failed peer. */
    void (*watch)(void *watcher);
    void *watcher;
} GpuDevice;

extern const Backend bh_gpu_backend;
void bh_gpu_close(Device *device);

/* Makes the device current on this thread. */
GpuDevice *bh_gpu_enter(Device *device);

/* Keeps the first failure. Returns whether the call succeeded. */
bool bh_gpu_note(GpuDevice *gpu, cudaError_t code, const char *call);
#define GPU_CALL(gpu, function, ...) bh_gpu_note(gpu, function(__VA_ARGS__), #function)
void bh_gpu_fail(GpuDevice *gpu, const char *call, const char *cause);

/* The host waits for a stream. */
void bh_gpu_wait(GpuDevice *gpu, cudaStream_t stream);

/* Later work on `waiting` waits for the work so far on `busy`. The host does not. */
void bh_gpu_order(GpuDevice *gpu, cudaStream_t busy, cudaStream_t waiting);

/* stopwatch.c */
void bh_gpu_account(Device *device, double *seconds, int level, const char *operation);

/* graphs.c. NCCL cannot end a communicator, even by an abort, while a graph of its calls exists. */
extern const Recorder bh_gpu_recorder;
void bh_gpu_discard_graphs(Device *device);

/* vectors.cu */
cudaError_t bh_gpu_find_code(void);
void bh_gpu_combine(Device *device, Box nodes, double a, const Vector *x, double b, Vector *y);
void bh_gpu_dots(Device *device, Box nodes, const Vector *x, const Vector *y, const Vector *z,
                 double sums[2]);
void bh_gpu_update(Device *device, Box nodes, const Update *update, double sums[2]);

/* plates.cu */
void bh_gpu_multiply(Device *device, const double *matrix, Box nodes, const Vector *b, Vector *x);
void bh_gpu_clear_openings(Device *device, const Operator *matrix, Box nodes, Vector *x);

/* peaks.cu */
double bh_gpu_multiply_add(Device *device, Real real, bool one_core, int64_t batches);
void bh_gpu_triad(Device *device, const Triad *job);

/* packing.cu */
void bh_gpu_copy_regions(GpuDevice *gpu, cudaStream_t stream, RegionList list, const Vector *x,
                         void *buffer, bool packing);

/* kernels.cu and poisson_kernels.cu, for one degree and precision. */
typedef struct {
    /* These two by whether the plate varies. */
    void (*apply[2])(GpuDevice *gpu, const Operator *matrix, Box cells, const Vector *x,
                     const Vector *b, Vector *y);
    void (*smooth[2])(GpuDevice *gpu, const Smoothing *smoothing);
    void (*prolongate)(GpuDevice *gpu, const Transfer *transfer, Box nodes, const Vector *coarse,
                       Vector *fine);
    void (*restrict_to)(GpuDevice *gpu, const Transfer *transfer, Box nodes, double factor,
                        const Vector *fine, Vector *coarse);
} GpuKernels;

#define GPU_KERNELS_NAME_(equation, degree, bytes) bh_gpu_##equation##_##degree##_##bytes
#define GPU_KERNELS_NAME(equation, degree, bytes) GPU_KERNELS_NAME_(equation, degree, bytes)

/* stencils.c */
void bh_gpu_apply(Device *device, const Operator *matrix, const BoxList *cells, const Vector *x,
                  const Vector *b, Vector *y);
void bh_gpu_smooth(Device *device, const Smoothing *smoothing);
void bh_gpu_prolongate(Device *device, const Transfer *transfer, Box nodes, const Vector *coarse,
                       Vector *fine);
void bh_gpu_restrict(Device *device, const Transfer *transfer, Box nodes, double factor,
                     const Vector *fine, Vector *coarse);

#ifdef __cplusplus
}
#endif

#endif
