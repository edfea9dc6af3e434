/* What a plate that varies needs beside its stencils. */
#include <string.h>

#include "cpu/device.h"
#include "fem/cell_map.h"

typedef struct {
    const double *matrix;
    Box nodes;
    const Vector *b;
    Vector *x;
} Product;

static void *nth_node(const Vector *vector, Box nodes, int64_t n) {
    int64_t width = box_extent(nodes, 0);
    return node_address(vector, nodes.lo[0] + n % width, nodes.lo[1] + n / width, 0);
}

/* Sums of their own, in a fixed order, keep the processor's adders busy. */
static double dot(const double *row, const double *b, int64_t count) {
    enum { SUMS = 8 };
    double sums[SUMS] = {0}, sum = 0;
    int64_t n = 0;
    for (; n + SUMS <= count; n += SUMS)
        for (int s = 0; s < SUMS; s++) sums[s] += row[n + s] * b[n + s];
    for (; n < count; n++) sum += row[n] * b[n];
    for (int s = 0; s < SUMS; s++) sum += sums[s];
    return sum;
}

static void multiply_rows(Share *share, const void *argument) {
    const Product *job = argument;
    int64_t count = box_volume(job->nodes);
    bool single = job->x->real == FLOAT32;
    double *b = share->scratch;
    for (int64_t n = 0; n < count; n++) {
        const void *node = nth_node(job->b, job->nodes, n);
        b[n] = single ? *(const float *)node : *(const double *)node;
    }
    for (int64_t n = share_begin(share, count); n < share_end(share, count); n++) {
        double sum = dot(job->matrix + n * count, b, count);
        if (single)
            *(float *)nth_node(job->x, job->nodes, n) = (float)sum;
        else
            *(double *)nth_node(job->x, job->nodes, n) = sum;
    }
}

void bh_cpu_multiply(Device *device, const double *matrix, Box nodes, const Vector *b, Vector *x) {
    Product job = {matrix, nodes, b, x};
    bh_cpu_run(device, box_volume(nodes) * box_volume(nodes) / 16, multiply_rows, &job, NULL);
}

typedef struct {
    const Mesh *mesh;
    Box nodes;
    Vector *x;
} Clearing;

static void clear_rows(Share *share, const void *argument) {
    const Clearing *job = argument;
    Box nodes = job->nodes;
    int k = job->mesh->degree;
    int64_t height = box_extent(nodes, 1), first = floor_div(nodes.lo[0], k);
    for (int64_t y = nodes.lo[1] + share_begin(share, height);
         y < nodes.lo[1] + share_end(share, height); y++) {
        const CellCoefficients *below = map_cell(job->mesh->map, first, floor_div(y - 1, k)),
                               *above = map_cell(job->mesh->map, first, floor_div(y, k));
        for (int64_t x = first * k; x < nodes.hi[0]; x += k, below++, above++) {
            if (below->rigidity > 0 || above->rigidity > 0) continue;
            int64_t lo = max64(x + (below[-1].rigidity > 0 || above[-1].rigidity > 0), nodes.lo[0]);
            memset(node_address(job->x, lo, y, 0), 0,
                   (min64(x + k, nodes.hi[0]) - lo) * job->x->real);
        }
    }
}

void bh_cpu_clear_openings(Device *device, const Operator *matrix, Box nodes, Vector *x) {
    Clearing job = {&matrix->mesh, nodes, x};
    if (!box_is_empty(nodes)) bh_cpu_run(device, box_volume(nodes), clear_rows, &job, NULL);
}
