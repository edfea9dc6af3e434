/* The yardsticks of one core. Compiled once for each instruction set. */
#include "cpu/kernels.h"
#include "lines/unroll.h"

/* Enough independent sums to hide the latency, and few enough for sixteen registers. */
enum { SUMS = 12 };

typedef float singles __attribute__((vector_size(BH_LANE_BYTES)));
typedef double doubles __attribute__((vector_size(BH_LANE_BYTES)));

/* The sums start apart and end in a volatile, so the compiler can neither merge nor drop them. */
#define DEFINE_MULTIPLY_ADD(name, Lanes, Number)                                                   \
    static double name(int64_t rounds) {                                                           \
        volatile Number hidden = 0.75F;                                                            \
        Lanes ratio = (Lanes){0} + hidden, sum[SUMS];                                              \
        FOR_UNROLLED (s, SUMS) sum[s] = ratio + (Number)s;                                         \
        for (int64_t round = 0; round < rounds; round++)                                           \
            FOR_UNROLLED (s, SUMS) sum[s] = ratio * sum[s] + ratio;                                \
        volatile Lanes kept[SUMS];                                                                 \
        FOR_UNROLLED (s, SUMS) kept[s] = sum[s];                                                   \
        (void)kept;                                                                                \
        return 2.0 * SUMS * BH_LANE_BYTES / sizeof(Number) * (double)rounds;                       \
    }

DEFINE_MULTIPLY_ADD(multiply_add_singles, singles, float)
DEFINE_MULTIPLY_ADD(multiply_add_doubles, doubles, double)

static double multiply_add(Real real, int64_t rounds) {
    return real == FLOAT32 ? multiply_add_singles(rounds) : multiply_add_doubles(rounds);
}

static void triad(const Triad *job, int64_t begin, int64_t end) {
    double *a = job->a, scale = job->scale;
    const double *b = job->b, *c = job->c;
#pragma omp simd
    for (int64_t i = begin; i < end; i++) a[i] = b[i] + scale * c[i];
}

const PeakKernels PEAK_KERNELS_NAME(BH_SET) = {multiply_add, triad};
