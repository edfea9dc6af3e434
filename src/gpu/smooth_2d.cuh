/* One colour in 2D. A thread takes a line along y, then one along x, then one along y again. */
#ifndef BH_GPU_SMOOTH_2D_CUH
#define BH_GPU_SMOOTH_2D_CUH

#include "gpu/patch_steps.cuh"

/* Shared memory is [mode in y][array][patch][node in x]. The stride between modes puts the lines
 * along x of a warp in different banks. */
enum {
    THREADS_2D = 128,
    PATCHES_2D = THREADS_2D / NODES,
    ARRAY_2D = PATCHES_2D * NODES,
    ONE_TWIST_2D = ARRAY_2D,
    COMPLETE_2D = 2 * ARRAY_2D,
    SIDES_2D = 3 * ARRAY_2D,
    LOAD_2D = 4 * ARRAY_2D,
    STRIDE_2D = stride_for(5 * ARRAY_2D, MODES, NODES, WARP),
    SHARED_2D = MODES * STRIDE_2D,
};

DEVICE Patch patch_2d(const SmoothJob &job, int slot) {
    return slot < PATCHES_2D ? find_patch(job, 2, blockIdx.x * PATCHES_2D + slot) : Patch{};
}

DEVICE real centre_2d(const SmoothJob &job, const Patch &patch) {
    return *job.x.at(patch.corner + K, K, 0);
}

DEVICE FreeEnds free_ends(const SmoothJob &job, const Patch &patch, int a) {
    int kind = kind_of(job, patch, a);
    return {a, kind, a ? job.x.row : 1, job.free_node[a][kind][0], job.free_node[a][kind][1]};
}

DEVICE void subtract_corner_terms(const SmoothJob &job, const Patch &patch, Across across, int mode,
                                  real centre, real modes[MODES]) {
    FreeEnds x = free_ends(job, patch, 0), y = free_ends(job, patch, 1);
    if (!has_free_end(x) || !has_free_end(y)) return;
    real terms[MODES] = {};
    add_corner_terms(job.corners, x, y, mode, job.x.origin + patch.corner, centre, terms);
    scale_modes(job, {false, &table_of(job, patch, 0)->half, nullptr}, across, terms);
    FOR_UNROLLED (i, MODES) modes[i] -= terms[i];
}

DEVICE void smooth_block_2d(const SmoothJob &job, bool has_corners) {
    real *shared = (real *)shared_memory;
    int t = (int)threadIdx.x, i = t % NODES;
    Patch patch = patch_2d(job, t / NODES);
    real *x = job.x.origin + patch.corner, *column = shared + t;
    if (patch.exists && !job.skip_residual) {
        real centre = centre_2d(job, patch);
        first_fields(job, patch, 1, x + i, job.x.row, centre,
                     {column, column + ONE_TWIST_2D, column + COMPLETE_2D, STRIDE_2D});
        if (i < SIDES)
            first_side(job, patch, 1, x + side_node(i), job.x.row, side_exists(job, patch, 0, i),
                       centre, column + SIDES_2D, STRIDE_2D);
    }
    if (patch.exists && i < MODES)
        first_load(job, patch, 1, job.b.origin + patch.corner + 1 + i, job.x.row, column + LOAD_2D,
                   STRIDE_2D);
    __syncthreads();

    Patch solved = patch_2d(job, t / MODES);
    real *first_row = shared + t / MODES * NODES, *row = first_row + t % MODES * STRIDE_2D;
    real modes[MODES] = {};
    if (solved.exists) {
        Across across = across_mode(job, solved, 1, t % MODES, {0, 0, 1});
        real centre = job.skip_residual ? 0 : centre_2d(job, solved);
        WITH_AXIS(job, solved, 0,
                  residual_line(job, axis, across, centre,
                                {row, row + ONE_TWIST_2D, row + COMPLETE_2D, 1}, row + SIDES_2D,
                                row + LOAD_2D, modes));
        if (has_corners && !job.skip_residual)
            subtract_corner_terms(job, solved, across, t % MODES, centre, modes);
    }
    if (job.exact)
        solve_exactly(job, solved, solved.exists, 2, t % MODES, first_row, STRIDE_2D, 1, modes);
    if (solved.exists) WITH_AXIS(job, solved, 0, expand_line(axis, modes, 1, row + LOAD_2D, 1));
    __syncthreads();

    if (patch.exists && i < MODES)
        update_line(job, patch, 1, column + LOAD_2D, STRIDE_2D, x + 1 + i, job.x.row);
}

__global__ void __launch_bounds__(THREADS_2D) smooth_2d(const __grid_constant__ SmoothJob job) {
    smooth_block_2d(job, false);
}

/* A kernel of its own, so that other plates do not pay for its registers. */
__global__ void __launch_bounds__(THREADS_2D, 1)
    smooth_2d_with_corners(const __grid_constant__ SmoothJob job) {
    smooth_block_2d(job, true);
}

#endif
