/* One colour of Poisson's patches in 3D, a thread per line: along z, y and x into the eigenbasis,
 * and back along y and z.
 *
 * No one layout of a cube is free of bank conflicts in all three directions, so the sweeps along y
 * change it. It is [z][y][x] for the sweeps along z, and [y][z][x] for that along x, each with a
 * padded stride. */
#ifndef BH_GPU_POISSON_3D_CUH
#define BH_GPU_POISSON_3D_CUH

#include "gpu/poisson_faces.cuh"

constexpr int larger(int a, int b) {
    return a > b ? a : b;
}

enum {
    Z_SLAB = stride_for(FACE, 1, NODES, BANKS),
    Y_SLAB = stride_for(FACE, 1, 1, BANKS),
    /* The neighbours across x, then the faces, then the solution. */
    FIRST_HALF = larger(NODES * larger(SIDE_SLAB, Z_SLAB), 3 * OUTSIDE * TRACE),
    /* The raw faces, then the load. */
    SECOND_HALF = larger(3 * OUTSIDE * RAW_TRACE, NODES *larger(Z_SLAB, Y_SLAB)),
    SHARED_3D = PATCHES_3D * (FIRST_HALF + SECOND_HALF),
};

__global__ void __launch_bounds__(THREADS_3D) smooth_3d(const __grid_constant__ PoissonJob job) {
    int slot = (int)threadIdx.x % PATCHES_3D;
    real *shared = (real *)shared_memory + slot;
    Thread3d t = {find_patch(job, 3, blockIdx.x * PATCHES_3D + slot),
                  (int)threadIdx.x / PATCHES_3D,
                  0,
                  {shared, shared + PATCHES_3D * FIRST_HALF}};
    if (!job.skip_residual) {
        if (t.patch.exists) t.centre = *job.x.at(t.patch.corner + K, K, K);
        find_faces(job, t);
    }

    int fast = t.line % NODES, slow = t.line / NODES;
    bool active = t.patch.exists && t.line < FACE;
    bool has_column = active && has_node(job, 0, fast) && has_node(job, 1, slow);
    int64_t column = t.patch.corner + fast + slow * job.x.row;
    real outside[OUTSIDE], along_y[MODES] = {};
    if (active) {
        load_outside(job, t.face(2, t.line), PATCHES_3D * TRACE, outside);
        first_load(job, t.patch, 2, job.b.origin + column, job.x.plane, has_column, outside,
                   t.at(1, t.line), PATCHES_3D * Z_SLAB);
    }
    __syncthreads();

    if (active) {
        load_outside(job, t.face(1, t.line), PATCHES_3D * TRACE, outside);
        WITH_AXIS(
            job, t.patch, 1,
            load_modes(axis, t.at(1, slow * Z_SLAB + fast), PATCHES_3D * NODES, outside, along_y));
    }
    __syncthreads();
    if (active) copy_line(along_y, 1, t.at(1, t.line), PATCHES_3D * Y_SLAB);
    __syncthreads();

    if (active) {
        real across = eigenvalue_of(job, t.patch, 1, fast) + eigenvalue_of(job, t.patch, 2, slow);
        load_outside(job, t.face(0, t.line), PATCHES_3D * TRACE, outside);
        WITH_AXIS(
            job, t.patch, 0,
            solve_line(axis, across, outside, t.at(1, fast * Y_SLAB + slow * NODES), PATCHES_3D));
    }
    __syncthreads();

    if (active)
        WITH_AXIS(job, t.patch, 1,
                  expand_line(axis, t.at(1, t.line), PATCHES_3D * Y_SLAB, nullptr, 0,
                              t.at(0, slow * Z_SLAB + fast), PATCHES_3D * NODES));
    __syncthreads();

    if (has_column)
        update_line(job, t.patch, 2, t.at(0, t.line), PATCHES_3D * Z_SLAB, t.centre,
                    job.x.origin + column, job.x.plane);
}

#endif
