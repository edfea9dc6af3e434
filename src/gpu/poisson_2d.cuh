/* One colour of Poisson's patches in 2D. A thread takes a line along y, then one along x, then one
 * along y again. */
#ifndef BH_GPU_POISSON_2D_CUH
#define BH_GPU_POISSON_2D_CUH

#include "gpu/poisson_steps.cuh"

/* Shared memory is [row][patch][node in x]. Its rows are the load's modes in y, then those of the
 * neighbours across x, then the traces across y. Their stride puts the lines along x of a warp in
 * different banks. */
enum {
    THREADS_2D = 128,
    PATCHES_2D = THREADS_2D / NODES,
    ROW_2D = stride_for(PATCHES_2D * NODES, 1, 1, WARP),
    SIDES_2D = MODES * ROW_2D,
    TRACES_2D = 2 * MODES * ROW_2D,
    SHARED_2D = TRACES_2D + OUTSIDE * ROW_2D,
};

DEVICE void read_neighbours_2d(const PoissonJob &job, const Patch &patch, int i, real centre,
                               real *column) {
    const real *x = job.x.origin + patch.corner;
    trace_line(job, patch, 1, x + i, job.x.row, has_node(job, 0, i), centre, column + TRACES_2D,
               ROW_2D);
    real u[NODES];
    load_line(job, 1, x + side_node(i), job.x.row, side_exists(job, patch, 0, i), u);
    FOR_UNROLLED (j, NODES) u[j] -= centre;
    WITH_AXIS(job, patch, 1,
              transform_line(axis, OF_FUNCTION, u, 1, nullptr, 0, column + SIDES_2D, ROW_2D));
}

__global__ void __launch_bounds__(THREADS_2D) smooth_2d(const __grid_constant__ PoissonJob job) {
    int slot = (int)threadIdx.x / NODES, i = (int)threadIdx.x % NODES;
    Patch patch = slot < PATCHES_2D ? find_patch(job, 2, blockIdx.x * PATCHES_2D + slot) : Patch{};
    real *column = (real *)shared_memory + threadIdx.x, *row = column - i + i * ROW_2D;
    real centre = 0, outside[OUTSIDE] = {};

    if (!job.skip_residual) {
        if (patch.exists) {
            centre = *job.x.at(patch.corner + K, K, 0);
            read_neighbours_2d(job, patch, i, centre, column);
        }
        __syncthreads();
        if (patch.exists && i < OUTSIDE) weigh_line(job, row + TRACES_2D, 1, row + TRACES_2D, 1);
        __syncthreads();
    }
    if (patch.exists) {
        load_outside(job, column + TRACES_2D, ROW_2D, outside);
        first_load(job, patch, 1, job.b.origin + patch.corner + i, job.x.row, has_node(job, 0, i),
                   outside, column, ROW_2D);
    }
    __syncthreads();

    if (patch.exists) {
        if (!job.skip_residual) take_traces(job, row + SIDES_2D, 1, 0, outside, 1);
        real across = eigenvalue_of(job, patch, 1, i);
        WITH_AXIS(job, patch, 0, solve_line(axis, across, outside, row, 1));
    }
    __syncthreads();

    if (patch.exists && has_node(job, 0, i))
        update_line(job, patch, 1, column, ROW_2D, centre, job.x.origin + patch.corner + i,
                    job.x.row);
}

#endif
