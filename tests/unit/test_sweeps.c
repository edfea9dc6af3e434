/* The host's sweeps against plain sums, on blocks that fill no whole number of SIMD vectors. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>

#include "fem/sweeps.h"

enum { CELLS = 3, ROOM = 1 << 12 };

/* Small integers, so that every sum is exact. */
static double entry(int n) {
    return n * n % 17 - 8;
}

static Sampling sampling_of(int degree, int count) {
    Sampling sampling = {.degree = degree, .count = count, .cells = CELLS};
    for (int q = 0; q < count; q++)
        for (int j = 0; j <= degree; j++) sampling.weight[q][j] = entry(q * MAX_NODES + j);
    return sampling;
}

static void check_sweep(const Sampling *s, int axis, int breadth, bool to_nodes) {
    int nodes = CELLS * s->degree + 1, samples = CELLS * s->count;
    double in[ROOM], out[ROOM], expected[ROOM] = {0};
    for (int n = 0; n < ROOM; n++) in[n] = out[n] = entry(n);
    Block block = {in, {breadth, 3, 2}};
    block.extent[axis] = to_nodes ? samples : nodes;
    BlockLines along = block_lines(block.extent, axis);
    for (int n = 0; n < along.lines * samples * along.width; n++) {
        int line = n / along.width / samples, sample = n / along.width % samples;
        for (int j = 0; j <= s->degree; j++) {
            int row = line * nodes + sample / s->count * s->degree + j;
            int node = row * along.width + n % along.width;
            expected[to_nodes ? node : n] +=
                s->weight[sample % s->count][j] * in[to_nodes ? n : node];
        }
    }
    Block swept = (to_nodes ? bh_sweep_to_nodes : bh_sweep_to_samples)(s, axis, block, out);
    assert_int_equal(swept.extent[axis], to_nodes ? nodes : samples);
    for (int n = 0; n < along.lines * swept.extent[axis] * along.width; n++)
        assert_true(swept.values[n] == expected[n]);
}

static void sweeps_match_plain_sums(void **state) {
    for (int degree = MIN_DEGREE; degree <= MAX_DEGREE; degree++) {
        for (int count = 1; count <= degree + 2; count++) {
            Sampling sampling = sampling_of(degree, count);
            for (int breadth = 1; breadth <= 2 * SWEEP_LANES + 1; breadth++) {
                FOR_AXES (axis) {
                    check_sweep(&sampling, axis, breadth, false);
                    check_sweep(&sampling, axis, breadth, true);
                }
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(sweeps_match_plain_sums)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
