/* What a plate that varies needs beside its stencils. */
#include "fem/cell_map.h"
#include "gpu/launch.cuh"

enum { THREADS = 128 };

template <typename Value> struct Product {
    const double *matrix;
    View<const Value> b;
    View<Value> x;
    int width, height;
};

/* A thread takes a column of the symmetric matrix, so that a warp reads neighbouring entries. */
template <typename Value>
static __global__ void multiply(const __grid_constant__ Product<Value> job) {
    int n = (int)(blockIdx.x * THREADS + threadIdx.x), count = job.width * job.height;
    if (n >= count) return;
    const double *entry = job.matrix + n;
    double sum = 0;
    for (int j = 0; j < job.height; j++)
        for (int i = 0; i < job.width; i++, entry += count) sum += *entry * *job.b.at(i, j, 0);
    *job.x.at((unsigned)n % job.width, (unsigned)n / job.width, 0) = (Value)sum;
}

template <typename Value>
static void launch_product(GpuDevice *gpu, const double *matrix, Box nodes, const Vector *b,
                           Vector *x) {
    Product<Value> job = {matrix, view_from<const Value>(b, nodes.lo),
                          view_from<Value>(x, nodes.lo), (int)box_extent(nodes, 0),
                          (int)box_extent(nodes, 1)};
    launch(gpu, gpu->compute, multiply<Value>, {ceil_div(box_volume(nodes), THREADS), THREADS, 0},
           job);
}

void bh_gpu_multiply(Device *device, const double *matrix, Box nodes, const Vector *b, Vector *x) {
    (x->real == FLOAT32 ? launch_product<float> : launch_product<double>)(bh_gpu_enter(device),
                                                                          matrix, nodes, b, x);
}

enum { CELL_ENTRIES = sizeof(CellCoefficients) / sizeof(double) };

template <typename Value> struct Clearing {
    View<const Value> rigidity; /* CELL_ENTRIES apart */
    View<Value> x;
    unsigned first[2]; /* node, counted from the lowest of the table's cells */
    unsigned degree, width, blocks_per_row;
};

template <typename Value>
static __global__ void clear_openings(const __grid_constant__ Clearing<Value> job) {
    unsigned i = blockIdx.x % job.blocks_per_row * THREADS + threadIdx.x,
             j = blockIdx.x / job.blocks_per_row;
    if (i >= job.width) return;
    bool touched = false;
    for (unsigned n = 0; n < 4; n++)
        touched |= *job.rigidity.at((job.first[0] + i - n % 2) / job.degree * CELL_ENTRIES,
                                    (job.first[1] + j - n / 2) / job.degree, 0) > 0;
    if (!touched) *job.x.at(i, j, 0) = 0;
}

template <typename Value>
static void launch_clearing(GpuDevice *gpu, const Operator *matrix, Box nodes, Vector *x) {
    const VaryingTables *tables = &matrix->varying;
    int k = matrix->mesh.degree;
    int64_t width = box_extent(nodes, 0), per_row = ceil_div(width, THREADS);
    Clearing<Value> job = {{(const Value *)tables->coefficients.device,
                            box_extent(tables->cells, 0) * CELL_ENTRIES, 0},
                           view_from<Value>(x, nodes.lo),
                           {(unsigned)(nodes.lo[0] - k * tables->cells.lo[0]),
                            (unsigned)(nodes.lo[1] - k * tables->cells.lo[1])},
                           (unsigned)k,
                           (unsigned)width,
                           (unsigned)per_row};
    launch(gpu, gpu->compute, clear_openings<Value>, {per_row * box_extent(nodes, 1), THREADS, 0},
           job);
}

void bh_gpu_clear_openings(Device *device, const Operator *matrix, Box nodes, Vector *x) {
    if (box_is_empty(nodes)) return;
    (x->real == FLOAT32 ? launch_clearing<float> : launch_clearing<double>)(bh_gpu_enter(device),
                                                                            matrix, nodes, x);
}
