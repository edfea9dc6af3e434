/* The operator's terms at free edges: a thread takes one line of nodes across them. */
#ifndef BH_GPU_EDGE_KERNELS_CUH
#define BH_GPU_EDGE_KERNELS_CUH

#include "lines/cell_lines.h"
#include "lines/edge_lines.h"

#include "gpu/apply_kernels.cuh"

enum { EDGE_THREADS = 128 };

struct EdgeJob {
    EdgeTable table;
    EdgePair pair;
};

__global__ void __launch_bounds__(EDGE_THREADS, 1)
    apply_edges(const __grid_constant__ EdgeJob job) {
    int line = (int)(blockIdx.x * EDGE_THREADS + threadIdx.x);
    if (line < job.pair.written[1]) add_edge_terms(&job.table, &job.pair, line);
}

static void launch_edges(GpuDevice *gpu, const Operator *matrix, Box written, const Vector *x,
                         Vector *y, bool residual) {
    for (int a = 0; a < 2 && !box_is_empty(written); a++) {
        EdgeJob job = {*(const EdgeTable *)matrix->edges.host,
                       edge_pair(&matrix->mesh, a, written, x, y, residual)};
        if (edge_is_near(&job.pair, 0) || edge_is_near(&job.pair, 1))
            launch(gpu, gpu->compute, apply_edges,
                   {ceil_div(job.pair.written[1], EDGE_THREADS), EDGE_THREADS, 0}, job);
    }
}

static void apply_box_with_edges(GpuDevice *gpu, const Operator *matrix, Box cells, const Vector *x,
                                 const Vector *b, Vector *y) {
    const Mesh *mesh = &matrix->mesh;
    apply_box(gpu, matrix, cells, x, b, y);
    if (mesh->dim == 2 && matrix->edges.host)
        launch_edges(gpu, matrix, mesh_swept_unknowns(mesh, mesh_with_outer_cells(mesh, cells)), x,
                     y, b != nullptr);
}

#endif
