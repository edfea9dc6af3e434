/* Picks the kernels of an element, degree and precision. */
#include "gpu/device.h"

#define EACH_DEGREE(prefix, equation, bytes)                                                       \
    prefix GPU_KERNELS_NAME(equation, 2, bytes), prefix GPU_KERNELS_NAME(equation, 3, bytes),      \
        prefix GPU_KERNELS_NAME(equation, 4, bytes), prefix GPU_KERNELS_NAME(equation, 5, bytes),  \
        prefix GPU_KERNELS_NAME(equation, 6, bytes), prefix GPU_KERNELS_NAME(equation, 7, bytes)

extern const GpuKernels EACH_DEGREE(, biharmonic, 4), EACH_DEGREE(, biharmonic, 8);
extern const GpuKernels EACH_DEGREE(, poisson, 4), EACH_DEGREE(, poisson, 8);

static const GpuKernels *kernels_for(bool discontinuous, int degree, Real real) {
    static const GpuKernels *const kernels[2][2][MAX_DEGREE + 1] = {
        {{[MIN_DEGREE] = EACH_DEGREE(&, biharmonic, 4)},
         {[MIN_DEGREE] = EACH_DEGREE(&, biharmonic, 8)}},
        {{[MIN_DEGREE] = EACH_DEGREE(&, poisson, 4)}, {[MIN_DEGREE] = EACH_DEGREE(&, poisson, 8)}}};
    return kernels[discontinuous][real == FLOAT64][degree];
}

void bh_gpu_apply(Device *device, const Operator *matrix, const BoxList *cells, const Vector *x,
                  const Vector *b, Vector *y) {
    GpuDevice *gpu = bh_gpu_enter(device);
    for (int n = 0; n < cells->count; n++)
        kernels_for(matrix->mesh.discontinuous, matrix->mesh.degree, matrix->real)
            ->apply[matrix->mesh.varies](gpu, matrix, cells->box[n], x, b, y);
}

void bh_gpu_smooth(Device *device, const Smoothing *smoothing) {
    const Operator *matrix = smoothing->matrix;
    kernels_for(matrix->mesh.discontinuous, matrix->mesh.degree, matrix->real)
        ->smooth[matrix->mesh.varies](bh_gpu_enter(device), smoothing);
}

void bh_gpu_prolongate(Device *device, const Transfer *transfer, Box nodes, const Vector *coarse,
                       Vector *fine) {
    if (box_is_empty(nodes)) return;
    kernels_for(transfer->discontinuous, transfer->degree, fine->real)
        ->prolongate(bh_gpu_enter(device), transfer, nodes, coarse, fine);
}

void bh_gpu_restrict(Device *device, const Transfer *transfer, Box nodes, double factor,
                     const Vector *fine, Vector *coarse) {
    if (box_is_empty(nodes)) return;
    kernels_for(transfer->discontinuous, transfer->degree, fine->real)
        ->restrict_to(bh_gpu_enter(device), transfer, nodes, factor, fine, coarse);
}
