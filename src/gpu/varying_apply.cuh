/* The operator of a plate that varies. A warp takes a tile, whose window has one more cell on its
 * lower sides. */
#ifndef BH_GPU_VARYING_APPLY_CUH
#define BH_GPU_VARYING_APPLY_CUH

#include "gpu/windows.cuh"

enum {
    WINDOW_X = (WARP - 1) / K,
    WINDOW_Y = (WARP - 1) / LINES_PER_CELL,
    WINDOW_REALS = FIELD_COLUMNS_FOR(WINDOW_X) * FIELD_ROWS_FOR(WINDOW_Y)
};

struct VaryingProduct {
    Plate plate;
    View<const real> x, b;
    View<real> y;
    int lo[2], hi[2], tiles_across; /* cells */
    int64_t written_lo[2], written_hi[2];
    bool is_residual;
};

__global__ void __launch_bounds__(WARP, 1)
    apply_varying(const __grid_constant__ VaryingProduct job) {
    int x = job.lo[0] + (int)(blockIdx.x % job.tiles_across) * (WINDOW_X - 1) - 1,
        y = job.lo[1] + (int)(blockIdx.x / job.tiles_across) * (WINDOW_Y - 1) - 1;
    Window w = window_at(job.plate, job.x, x, y, min(job.hi[0] - x, (int)WINDOW_X),
                         min(job.hi[1] - y, (int)WINDOW_Y), (real *)shared_memory, WINDOW_X);
    int column = (int)threadIdx.x;
    weigh_window(&job.plate.table, &w, true, column);
    int64_t i = (int64_t)K * x + column;
    if (column < K || column >= K * w.cells[0] || i < job.written_lo[0] || i >= job.written_hi[0])
        return;
    gather_column(&job.plate.table, &w, column);
    for (int row = K; row < K * w.cells[1]; row++) {
        int64_t j = (int64_t)K * y + row;
        if (j < job.written_lo[1] || j >= job.written_hi[1]) continue;
        real product = w.fields[row * w.field_row + column];
        *job.y.at(i, j, 0) = job.is_residual ? *job.b.at(i, j, 0) - product : product;
    }
}

static void apply_varying_box(GpuDevice *gpu, const Operator *matrix, Box cells, const Vector *x,
                              const Vector *b, Vector *y) {
    cells = mesh_with_outer_cells(&matrix->mesh, cells);
    Box written = mesh_swept_unknowns(&matrix->mesh, cells);
    if (box_is_empty(written)) return;
    int64_t across = ceil_div(box_extent(cells, 0), WINDOW_X - 1),
            up = ceil_div(box_extent(cells, 1), WINDOW_Y - 1);
    VaryingProduct job = {plate_of(matrix),
                          view_from<const real>(x, first_node),
                          view_from<const real>(b, first_node),
                          view_from<real>(y, first_node),
                          {(int)cells.lo[0], (int)cells.lo[1]},
                          {(int)cells.hi[0], (int)cells.hi[1]},
                          (int)across,
                          {written.lo[0], written.lo[1]},
                          {written.hi[0], written.hi[1]},
                          b != nullptr};
    launch(gpu, gpu->compute, apply_varying, {across * up, WARP, sizeof(real[WINDOW_REALS])}, job);
}

#endif
