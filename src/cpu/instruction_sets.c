#include "cpu/device.h"

#define EACH_DEGREE(name, set, bytes)                                                              \
    name(set, 2, bytes), name(set, 3, bytes), name(set, 4, bytes), name(set, 5, bytes),            \
        name(set, 6, bytes), name(set, 7, bytes)

#define INSTRUCTION_SET(set)                                                                       \
    extern const Kernels EACH_DEGREE(KERNELS_NAME, set, 4), EACH_DEGREE(KERNELS_NAME, set, 8),     \
        EACH_DEGREE(POISSON_KERNELS_NAME, set, 4), EACH_DEGREE(POISSON_KERNELS_NAME, set, 8);      \
    extern const VaryingKernels EACH_DEGREE(VARYING_KERNELS_NAME, set, 4),                         \
        EACH_DEGREE(VARYING_KERNELS_NAME, set, 8);                                                 \
    extern const RowKernels ROW_KERNELS_NAME(set);                                                 \
    extern const PeakKernels PEAK_KERNELS_NAME(set);                                               \
    static const InstructionSet set##_kernels = {                                                  \
        #set,                                                                                      \
        &ROW_KERNELS_NAME(set),                                                                    \
        &PEAK_KERNELS_NAME(set),                                                                   \
        {{[MIN_DEGREE] = EACH_DEGREE(&KERNELS_NAME, set, 4)},                                      \
         {[MIN_DEGREE] = EACH_DEGREE(&POISSON_KERNELS_NAME, set, 4)}},                             \
        {{[MIN_DEGREE] = EACH_DEGREE(&KERNELS_NAME, set, 8)},                                      \
         {[MIN_DEGREE] = EACH_DEGREE(&POISSON_KERNELS_NAME, set, 8)}},                             \
        {[MIN_DEGREE] = EACH_DEGREE(&VARYING_KERNELS_NAME, set, 4)},                               \
        {[MIN_DEGREE] = EACH_DEGREE(&VARYING_KERNELS_NAME, set, 8)}}

INSTRUCTION_SET(portable);
#ifdef BH_WITH_avx2
INSTRUCTION_SET(avx2);
#endif
#ifdef BH_WITH_avx512
INSTRUCTION_SET(avx512);
#endif

const InstructionSet *bh_instruction_set(bh_simd simd) {
    bool any = simd == BH_SIMD_AUTO;
#ifdef BH_WITH_avx512
    if ((any || simd == BH_SIMD_AVX512) && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl"))
        return &avx512_kernels;
#endif
#ifdef BH_WITH_avx2
    if ((any || simd == BH_SIMD_AVX2) && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return &avx2_kernels;
#endif
    return any || simd == BH_SIMD_PORTABLE ? &portable_kernels : NULL;
}
