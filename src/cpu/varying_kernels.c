/* Compiled once for each degree, precision and instruction set. */
#include "cpu/varying_apply.h"
#include "cpu/varying_smooth.h"

const VaryingKernels VARYING_KERNELS_NAME(BH_SET, BH_DEGREE, BH_REAL_BYTES) = {apply_share,
                                                                               smooth_share};
