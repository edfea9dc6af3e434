/* Compiled once for each degree and precision. */
#include <string.h>

#include "gpu/lane.cuh"

/* The types in these headers differ from one build to the next. */
namespace {
#include "gpu/edge_kernels.cuh"
#include "gpu/smooth_kernels.cuh"
#include "gpu/transfer_kernels.cuh"
#include "gpu/varying_apply.cuh"
#include "gpu/varying_smooth.cuh"
} // namespace

extern "C" const GpuKernels GPU_KERNELS_NAME(biharmonic, BH_DEGREE, BH_REAL_BYTES) = {
    {apply_box_with_edges, apply_varying_box},
    {smooth_colour, smooth_varying_colour},
    prolongate_box,
    restrict_box};
