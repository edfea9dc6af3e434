/* Launches one colour: all boxes and all kinds of patch at once. */
#ifndef BH_GPU_SMOOTH_KERNELS_CUH
#define BH_GPU_SMOOTH_KERNELS_CUH

#include "gpu/smooth_2d.cuh"
#include "gpu/smooth_3d.cuh"

static void smooth_colour(GpuDevice *gpu, const Smoothing *smoothing) {
    const Operator *matrix = smoothing->matrix;
    SmoothJob job = {};
    int64_t numbers = describe_colour(smoothing, &job);
    job.corners = (const CornerTable *)matrix->corners.device;
    for (int n = 0; job.corners && n < 2 * PATCH_KINDS; n++)
        for (int end = 0; end < 2; end++)
            job.free_node[n % 2][n / 2][end] =
                free_node(&matrix->mesh, n % 2, (PatchKind)(n / 2), end);
    for (int kinds = 0; kinds < KIND_COMBINATIONS; kinds++) {
        job.inverse[kinds] = (const real *)matrix->inverse[kinds];
        job.exact |= job.inverse[kinds] != nullptr;
    }
    if (matrix->mesh.dim == 2)
        launch(gpu, gpu->compute, job.corners ? smooth_2d_with_corners : smooth_2d,
               {ceil_div(numbers, PATCHES_2D), THREADS_2D, sizeof(real[SHARED_2D])}, job);
    else
        launch(gpu, gpu->compute, smooth_3d,
               {ceil_div(numbers, PATCHES_3D), THREADS_3D, sizeof(real[SHARED_3D])}, job);
}

#endif
