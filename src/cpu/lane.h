/* The SIMD vector of one kernel build. The build sets BH_DEGREE, BH_REAL_BYTES, BH_LANE_BYTES and
 * the instruction set. This header then defines what the headers in lines/ ask for. */
#ifndef BH_CPU_LANE_H
#define BH_CPU_LANE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "lines/element.h"
#include "lines/unroll.h"

#if BH_REAL_BYTES == 4
typedef float real;
#else
typedef double real;
#endif

enum { LANES = BH_LANE_BYTES / BH_REAL_BYTES };

typedef real lane __attribute__((vector_size(BH_LANE_BYTES)));
typedef real loose_lane __attribute__((vector_size(BH_LANE_BYTES), aligned(BH_REAL_BYTES)));

#define LINE static inline __attribute__((always_inline))

LINE lane lane_load(const real *at) {
    return *(const loose_lane *)at;
}

LINE void lane_store(real *at, lane value) {
    *(loose_lane *)at = value;
}

LINE lane lane_zero(void) {
    return (lane){0};
}

/* Only AVX-512 can spread a number over the lanes within a multiply-add. For the others, a kernel
 * first copies its tables with every entry spread out, which spares an instruction per product. */
#if BH_LANE_BYTES == 64
typedef real Weight;
#else
typedef lane Weight;
#endif

LINE void spread_table(const real *table, int count, void *weights) {
    for (int i = 0; i < count; i++) ((Weight *)weights)[i] = table[i] - (Weight){0};
}

LINE real value_of(Weight weight) {
    real value;
    __builtin_memcpy(&value, &weight, sizeof value);
    return value;
}

#endif
