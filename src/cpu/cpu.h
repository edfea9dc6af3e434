/* The CPU back end: SIMD kernels, shared out among threads. */
#ifndef BH_CPU_CPU_H
#define BH_CPU_CPU_H

#include "backend/backend.h"
#include "biharm.h"

bh_status bh_cpu_open(bh_simd simd, int threads, Device **device, bh_error *error);

#endif
