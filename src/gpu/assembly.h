/* How data reach the device, and how values come back. */
#ifndef BH_GPU_ASSEMBLY_H
#define BH_GPU_ASSEMBLY_H

#include "gpu/device.h"

#ifdef __cplusplus
extern "C" {
#endif

/* copies.c */
void bh_gpu_read(Device *device, const Vector *x, Box nodes, double *values);
void bh_gpu_add(Device *device, Vector *x, Box nodes, const double *values);
void bh_gpu_start_read(Device *device, const Vector *x, Box nodes, double *values);
void bh_gpu_start_add(Device *device, Vector *x, Box nodes, const double *values);
void bh_gpu_finish(Device *device);
double *bh_gpu_pin(Device *device, int64_t count);
struct Pool *bh_gpu_host_threads(Device *device, int *threads);
void bh_gpu_close_staging(GpuDevice *gpu);

/* products.cu */
void bh_gpu_add_product(Device *device, Vector *x, Box nodes, const double *lines);

#ifdef __cplusplus
}
#endif

#endif
