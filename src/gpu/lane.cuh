/* What the headers in lines/ ask for. On a device, a lane is one thread's number. The build sets
 * BH_DEGREE and BH_REAL_BYTES. */
#ifndef BH_GPU_LANE_CUH
#define BH_GPU_LANE_CUH

#include "gpu/launch.cuh"
#include "lines/element.h"
#include "lines/unroll.h"

#if BH_REAL_BYTES == 4
typedef float real;
#else
typedef double real;
#endif
typedef real lane, Weight;

#define LINE DEVICE

LINE lane lane_load(const real *at) {
    return *at;
}

LINE void lane_store(real *at, lane value) {
    *at = value;
}

LINE lane lane_zero(void) {
    return 0;
}

#endif
