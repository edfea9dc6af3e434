/* Launches one colour: all boxes and all kinds of patch at once. */
#ifndef BH_GPU_SMOOTH_KERNELS_CUH
#define BH_GPU_SMOOTH_KERNELS_CUH

#include "gpu/smooth_2d.cuh"
#include "gpu/smooth_3d.cuh"

static void smooth_colour(GpuDevice *gpu, const Smoothing *smoothing) {
    const Operator *matrix = smoothing->matrix;
    const int64_t *origin = smoothing->x->nodes.lo;
    SmoothJob job = {};
    int64_t numbers = list_patches(smoothing, &job.list);
    job.tables = (const PatchTable *)matrix->patch.device;
    job.x = view_from<real>(smoothing->x, origin);
    job.b = view_from<const real>(smoothing->b, origin);
    job.corners = (const CornerTable *)matrix->corners.device;
    for (int n = 0; job.corners && n < 2 * PATCH_KINDS; n++)
        for (int end = 0; end < 2; end++)
            job.free_node[n % 2][n / 2][end] =
                free_node(&matrix->mesh, n % 2, (PatchKind)(n / 2), end);
    job.omega = (real)smoothing->omega;
    job.skip_residual = smoothing->skip_residual;
    for (int kinds = 0; kinds < KIND_COMBINATIONS; kinds++) {
        job.inverse[kinds] = (const real *)matrix->inverse[kinds];
        job.exact |= job.inverse[kinds] != nullptr;
    }
    for (int a = 0; a < matrix->mesh.dim; a++) {
        int offset = vertex_offset(&matrix->mesh, a);
        job.origin[a] = origin[a] + patch_shift(&matrix->mesh, a) + K * offset;
        job.last[a] = (int)last_patch(matrix->mesh.axis[a].cells) + 2 * offset;
        const PatchTable *tables = (const PatchTable *)matrix->patch.host + a * PATCH_KINDS;
        memcpy(job.middle[a], &tables[PATCH_MIDDLE].half, sizeof job.middle[a]);
    }
    if (matrix->mesh.dim == 2)
        launch(gpu, gpu->compute, job.corners ? smooth_2d_with_corners : smooth_2d,
               {ceil_div(numbers, PATCHES_2D), THREADS_2D, sizeof(real[SHARED_2D])}, job);
    else
        launch(gpu, gpu->compute, smooth_3d,
               {ceil_div(numbers, PATCHES_3D), THREADS_3D, sizeof(real[SHARED_3D])}, job);
}

#endif
