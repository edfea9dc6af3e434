/* What a plan must know of the back ends, also in a build that lacks one. */
#ifndef BH_BACKEND_TRAITS_H
#define BH_BACKEND_TRAITS_H

#include "base/box.h"

/* The nodes of a level whose exchanges would cost more than all its work. docs/scaling.md has
 * the model behind the second. */
enum { CPU_GATHER_BELOW = 8000, GPU_GATHER_BELOW = 1000000 };

/* Rough seconds, by which a level weighs exchanges against repeated patches. They change its speed
 * and never its result. An exchange includes packing, and the wait for the slowest neighbour. */
typedef struct {
    double exchange, message, byte;
    double smoothed_node; /* in one step, in 3D at degree 4 and in single precision */
} Costs;

/* A layout knows its back end by that one's `gather_below`. */
static inline Costs backend_costs(double gather_below) {
    const Costs cpu = {2e-6, 0.5e-6, 1 / 5e9, 25e-9}, gpu = {100e-6, 0.5e-6, 1 / 25e9, 0.343e-9};
    return gather_below == GPU_GATHER_BELOW ? gpu : cpu;
}

static inline int64_t gpu_workspace_bytes(int64_t nodes) {
    enum { LEAST = 1 << 20, MOST = 512 << 20, PER_NODE = 4 };
    return max64(min64(PER_NODE * nodes, MOST), LEAST);
}

#endif
