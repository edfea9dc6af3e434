/* Vector operations. A warp takes a stretch of a row at a time. Sums go through a fixed tree in
 * each block, and the host adds the blocks' in order, so they repeat bit for bit. */
#include "gpu/launch.cuh"
#include "lines/unroll.h"

enum { THREADS = 256, WARPS = THREADS / WARP, UNROLL = 4, STRETCH = 4 * UNROLL * WARP };

struct Rows {
    int length, per_row, height;
    unsigned stretches;
    double *partial_sums;
};

struct Stretch {
    int x, end, y, z; /* x is this thread's first node */
};

static Rows rows_of(const GpuDevice *gpu, Box nodes) {
    int64_t length = box_extent(nodes, 0), per_row = ceil_div(length, STRETCH);
    return {(int)length, (int)per_row, (int)box_extent(nodes, 1),
            (unsigned)(per_row * box_extent(nodes, 1) * box_extent(nodes, 2)), gpu->partial_sums};
}

static Grid grid_of(Rows rows) {
    return {min64(ceil_div(rows.stretches, WARPS), SUM_BLOCKS), THREADS,
            sizeof(double[2][THREADS])};
}

DEVICE Stretch stretch_of(const Rows &rows, unsigned index) {
    Triple at = split_index(index, rows.per_row, rows.height);
    return {at.x * STRETCH + (int)threadIdx.x % WARP, min((at.x + 1) * STRETCH, rows.length), at.y,
            at.z};
}

/* The body gets UNROLL nodes, WARP apart, so that it can start all their loads before any store. */
#define FOR_STRETCHES(rows, s)                                                                     \
    for (unsigned n = blockIdx.x * WARPS + threadIdx.x / WARP; n < (rows).stretches;               \
         n += gridDim.x * WARPS)                                                                   \
        for (Stretch s = stretch_of(rows, n); s.x < s.end; s.x += UNROLL * WARP)

template <typename Value> DEVICE void load(View<Value> view, Stretch s, double values[UNROLL]) {
    FOR_UNROLLED (u, UNROLL)
        values[u] = s.x + u * WARP < s.end ? *view.at(s.x + u * WARP, s.y, s.z) : 0;
}

template <typename Value>
DEVICE void store(View<Value> view, Stretch s, const double values[UNROLL]) {
    FOR_UNROLLED (u, UNROLL)
        if (s.x + u * WARP < s.end) *view.at(s.x + u * WARP, s.y, s.z) = (Value)values[u];
}

DEVICE void sum_over_block(double first, double second, double *sums) {
    double(*tree)[THREADS] = (double(*)[THREADS])shared_memory;
    int t = (int)threadIdx.x;
    tree[0][t] = first;
    tree[1][t] = second;
    for (int half = THREADS / 2; half > 0; half /= 2) {
        __syncthreads();
        if (t < half) tree[0][t] += tree[0][t + half], tree[1][t] += tree[1][t + half];
    }
    if (t == 0) sums[0] = tree[0][0], sums[1] = tree[1][0];
}

static void fetch_sums(GpuDevice *gpu, Grid grid, double sums[2]) {
    if (grid.blocks)
        GPU_CALL(gpu, cudaMemcpyAsync, gpu->sums, gpu->partial_sums,
                 grid.blocks * sizeof(double[2]), cudaMemcpyDeviceToHost, gpu->compute);
    bh_gpu_wait(gpu, gpu->compute);
    sums[0] = sums[1] = 0;
    for (int64_t b = 0; b < grid.blocks; b++)
        sums[0] += gpu->sums[2 * b], sums[1] += gpu->sums[2 * b + 1];
}

template <typename X, typename Y> struct Combination {
    Rows rows;
    double a, b;
    View<const X> x;
    View<Y> y;
};

template <typename X, typename Y>
static __global__ void combine(const __grid_constant__ Combination<X, Y> job) {
    FOR_STRETCHES (job.rows, s) {
        double x[UNROLL], y[UNROLL] = {};
        load(job.x, s, x);
        if (job.b != 0) load(job.y, s, y);
        FOR_UNROLLED (u, UNROLL) y[u] = job.a * x[u] + job.b * y[u];
        store(job.y, s, y);
    }
}

cudaError_t bh_gpu_find_code(void) {
    cudaFuncAttributes attributes;
    return cudaFuncGetAttributes(&attributes, combine<double, double>);
}

template <typename X, typename Y>
static void combine_as(GpuDevice *gpu, Box nodes, double a, const Vector *x, double b, Vector *y) {
    Combination<X, Y> job = {rows_of(gpu, nodes), a, b, view_from<const X>(x, nodes.lo),
                             view_from<Y>(y, nodes.lo)};
    launch(gpu, gpu->compute, combine<X, Y>, grid_of(job.rows), job);
}

void bh_gpu_combine(Device *device, Box nodes, double a, const Vector *x, double b, Vector *y) {
    if (box_is_empty(nodes)) return;
    GpuDevice *gpu = bh_gpu_enter(device);
    bool single = y->real == FLOAT32;
    if (x->real == FLOAT32)
        (single ? combine_as<float, float> : combine_as<float, double>)(gpu, nodes, a, x, b, y);
    else
        (single ? combine_as<double, float> : combine_as<double, double>)(gpu, nodes, a, x, b, y);
}

template <typename Value> struct Products {
    Rows rows;
    View<const Value> x, y;
    View<const double> z;
};

template <typename Value> static __global__ void dots(const __grid_constant__ Products<Value> job) {
    double xy = 0, xz = 0;
    FOR_STRETCHES (job.rows, s) {
        double x[UNROLL], y[UNROLL], z[UNROLL];
        load(job.x, s, x), load(job.y, s, y), load(job.z, s, z);
        FOR_UNROLLED (u, UNROLL) xy += x[u] * y[u], xz += x[u] * z[u];
    }
    sum_over_block(xy, xz, job.rows.partial_sums + 2 * blockIdx.x);
}

template <typename Value>
static void dots_as(GpuDevice *gpu, Box nodes, const Vector *x, const Vector *y, const Vector *z) {
    Products<Value> job = {rows_of(gpu, nodes), view_from<const Value>(x, nodes.lo),
                           view_from<const Value>(y, nodes.lo),
                           view_from<const double>(z, nodes.lo)};
    launch(gpu, gpu->compute, dots<Value>, grid_of(job.rows), job);
}

void bh_gpu_dots(Device *device, Box nodes, const Vector *x, const Vector *y, const Vector *z,
                 double sums[2]) {
    GpuDevice *gpu = bh_gpu_enter(device);
    if (!box_is_empty(nodes))
        (x->real == FLOAT32 ? dots_as<float> : dots_as<double>)(gpu, nodes, x, y, z);
    fetch_sums(gpu, grid_of(rows_of(gpu, nodes)), sums);
}

template <typename Rounded> struct Step {
    Rows rows;
    double step, scale;
    View<double> x, r;
    View<const double> p, q;
    View<Rounded> rounded;
};

template <typename Rounded>
static __global__ void update(const __grid_constant__ Step<Rounded> job) {
    double xx = 0, rr = 0;
    FOR_STRETCHES (job.rows, s) {
        double x[UNROLL], r[UNROLL], p[UNROLL], q[UNROLL], scaled[UNROLL];
        load(job.x, s, x), load(job.r, s, r), load(job.p, s, p), load(job.q, s, q);
        FOR_UNROLLED (u, UNROLL) {
            x[u] += job.step * p[u];
            r[u] -= job.step * q[u];
            scaled[u] = job.scale * r[u];
            xx += x[u] * x[u], rr += r[u] * r[u];
        }
        store(job.x, s, x), store(job.r, s, r), store(job.rounded, s, scaled);
    }
    sum_over_block(xx, rr, job.rows.partial_sums + 2 * blockIdx.x);
}

template <typename Rounded> static void update_as(GpuDevice *gpu, Box nodes, const Update *u) {
    Step<Rounded> job = {rows_of(gpu, nodes),
                         u->step,
                         u->scale,
                         view_from<double>(u->x, nodes.lo),
                         view_from<double>(u->r, nodes.lo),
                         view_from<const double>(u->p, nodes.lo),
                         view_from<const double>(u->q, nodes.lo),
                         view_from<Rounded>(u->rounded, nodes.lo)};
    launch(gpu, gpu->compute, update<Rounded>, grid_of(job.rows), job);
}

void bh_gpu_update(Device *device, Box nodes, const Update *u, double sums[2]) {
    GpuDevice *gpu = bh_gpu_enter(device);
    if (!box_is_empty(nodes))
        (u->rounded->real == FLOAT32 ? update_as<float> : update_as<double>)(gpu, nodes, u);
    fetch_sums(gpu, grid_of(rows_of(gpu, nodes)), sums);
}
