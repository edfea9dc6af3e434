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
void bh_gpu_close_staging(GpuDevice *gpu);

#ifdef __cplusplus
}
#endif

#endif
