/* For patches that overlap. */
#ifndef BH_CPU_ATOMIC_H
#define BH_CPU_ATOMIC_H

#include "cpu/lane.h"

// NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes to it
static void add_atomically(real *node, real change) {
    real seen, sum;
    __atomic_load(node, &seen, __ATOMIC_RELAXED);
    do sum = seen + change;
    while (!__atomic_compare_exchange(node, &seen, &sum, true, __ATOMIC_RELAXED, __ATOMIC_RELAXED));
}

#endif
