/* Poisson's kernels. Compiled once for each degree and precision. */
#define BH_DISCONTINUOUS 1

#include <string.h>

#include "gpu/lane.cuh"

/* The types in these headers differ from one build to the next. */
namespace {
#include "gpu/poisson_2d.cuh"
#include "gpu/poisson_3d.cuh"

#include "gpu/apply_kernels.cuh"
#include "gpu/transfer_kernels.cuh"

void smooth_colour(GpuDevice *gpu, const Smoothing *smoothing) {
    PoissonJob job = {};
    int64_t numbers = describe_poisson_colour(smoothing, &job);
    if (smoothing->matrix->mesh.dim == 2)
        launch(gpu, gpu->compute, smooth_2d,
               {ceil_div(numbers, PATCHES_2D), THREADS_2D, sizeof(real[SHARED_2D])}, job);
    else
        launch(gpu, gpu->compute, smooth_3d,
               {ceil_div(numbers, PATCHES_3D), THREADS_3D, sizeof(real[SHARED_3D])}, job);
}
} // namespace

extern "C" const GpuKernels GPU_KERNELS_NAME(poisson, BH_DEGREE, BH_REAL_BYTES) = {
    {apply_box, nullptr}, {smooth_colour, nullptr}, prolongate_box, restrict_box};
