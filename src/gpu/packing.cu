/* Packs or unpacks all regions of an exchange in one launch, a value per thread. */
#include "gpu/launch.cuh"

enum { THREADS = 256 };

template <typename Value> struct Copy {
    RegionList list;
    View<Value> vector;
    int64_t corner[3]; /* the node that the view starts from */
    Value *buffer;
    bool packing;
};

template <typename Value>
static __global__ void copy_regions(const __grid_constant__ Copy<Value> job) {
    int64_t index = (int64_t)blockIdx.x * THREADS + threadIdx.x;
    if (index >= job.list.values) return;
    int lo = 0;
    for (int hi = job.list.count; hi - lo > 1;) {
        int middle = (lo + hi) / 2;
        if (job.list.regions[middle].offset <= index)
            lo = middle;
        else
            hi = middle;
    }
    const Region *region = job.list.regions + lo;
    if (index - region->offset >= REGION_VOLUME(region)) return; /* a gap between two messages */
    Triple at = split_index((unsigned)(index - region->offset), (unsigned)region->count[0],
                            (unsigned)region->count[1]);
    Value *node = job.vector.at(REGION_NODE(region, 0, at.x) - job.corner[0],
                                REGION_NODE(region, 1, at.y) - job.corner[1],
                                REGION_NODE(region, 2, at.z) - job.corner[2]);
    if (job.packing)
        job.buffer[index] = *node;
    else
        *node = job.buffer[index];
}

template <typename Value>
static void copy_as(GpuDevice *gpu, cudaStream_t stream, RegionList list, const Vector *x,
                    void *buffer, bool packing) {
    const int64_t *corner = x->nodes.lo;
    Copy<Value> job = {list,
                       view_from<Value>(x, corner),
                       {corner[0], corner[1], corner[2]},
                       (Value *)buffer,
                       packing};
    launch(gpu, stream, copy_regions<Value>, {ceil_div(list.values, THREADS), THREADS, 0}, job);
}

void bh_gpu_copy_regions(GpuDevice *gpu, cudaStream_t stream, RegionList list, const Vector *x,
                         void *buffer, bool packing) {
    if (list.values == 0) return;
    (x->real == FLOAT32 ? copy_as<float> : copy_as<double>)(gpu, stream, list, x, buffer, packing);
}
