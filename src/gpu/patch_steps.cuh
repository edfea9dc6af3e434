/* What the biharmonic smoother's kernels share: one thread's work on one line. The sweeps
 * start and end in the slowest direction, where neighbouring threads read neighbouring nodes. */
#ifndef BH_GPU_PATCH_STEPS_CUH
#define BH_GPU_PATCH_STEPS_CUH

#include "gpu/edge_kernels.cuh"
#include "lines/patch_lines.h"

#include "gpu/patch_job.cuh"

struct SmoothJob : PatchJob {
    const CornerTable *corners;
    int free_node[2][PATCH_KINDS][2];
    const real *inverse[KIND_COMBINATIONS];
    bool exact;
};

DEVICE void load_line(const real *line, int64_t stride, bool exists, real centre, real u[NODES]) {
    FOR_UNROLLED (j, NODES) u[j] = exists ? line[j * stride] - centre : 0;
}

DEVICE void weigh_sides(PatchAxis axis, const real *sides, int stride, real outside[OUTSIDE]) {
    FOR_UNROLLED (f, OUTSIDE) outside[f] = 0;
    FOR_UNROLLED (side, SIDES)
        add_outside(axis, side % K, sides[side * stride], outside + side / K * 2,
                    outside + side / K * 2 + 1);
}

/* From a line of x through the patch to the three fields. */
DEVICE void first_fields(const SmoothJob &job, const Patch &patch, int a, const real *line,
                         int64_t stride, real centre, PatchFields out) {
    real u[NODES], sides[SIDES], outside[OUTSIDE];
    load_line(line, stride, true, centre, u);
    FOR_UNROLLED (side, SIDES)
        sides[side] =
            side_exists(job, patch, a, side) ? line[side_node(side) * stride] - centre : 0;
    WITH_AXIS(job, patch, a, weigh_sides(axis, sides, 1, outside),
              first_axis_line(axis, u, outside, out));
}

/* From a line of x through a neighbour to the field `masses`. */
DEVICE void first_side(const SmoothJob &job, const Patch &patch, int a, const real *line,
                       int64_t stride, bool exists, real centre, real *out, int out_stride) {
    real u[NODES];
    load_line(line, stride, exists, centre, u);
    WITH_AXIS(job, patch, a, transform_line(axis, BY_MASS, u, 1, out, out_stride));
}

DEVICE void first_load(const SmoothJob &job, const Patch &patch, int a, const real *line,
                       int64_t stride, real *out, int out_stride) {
    real b[MODES];
    FOR_UNROLLED (j, MODES) b[j] = line[(j + 1) * stride];
    WITH_AXIS(job, patch, a, transform_line(axis, BY_MODE, b, 1, out, out_stride));
}

/* What the modes of the other directions bring to a line along x. */
struct Across {
    real bend, twist, integral;
};

DEVICE Across across_mode(const SmoothJob &job, const Patch &patch, int a, int mode,
                          Across others) {
    const SymmetricPatchTable *table = &table_of(job, patch, a)->half;
    real twist = table->of[mode].twist;
    return {others.bend + table->of[mode].bend + others.twist * twist, others.twist + twist,
            others.integral * table->of[mode].integral};
}

DEVICE void scale_modes(const SmoothJob &job, PatchAxis axis, Across across, real modes[MODES]) {
    FOR_UNROLLED (i, MODES) modes[i] *= job.omega;
    if (job.exact) return;
    FOR_UNROLLED (i, MODES)
        modes[i] /= across.bend + axis.half->of[i].bend + across.twist * axis.half->of[i].twist;
}

/* The last sweep: from the fields to the residual's modes, over the diagonal unless `exact`. */
DEVICE void residual_line(const SmoothJob &job, PatchAxis axis, Across across, real centre,
                          PatchFields in, const real *sides, const real *b, real modes[MODES]) {
    real product[MODES];
    clear_modes(product);
    if (!job.skip_residual) {
        real outside[OUTSIDE], lifted = axis.half->foundation * across.integral * centre;
        weigh_sides(axis, sides, in.stride, outside);
        later_axis_line(axis, true, in, outside, 1, {nullptr, nullptr, product, 1});
        FOR_UNROLLED (i, MODES) product[i] += lifted * axis.half->of[i].integral;
    }
    transform_line(axis, BY_MODE, b, in.stride, modes, 1);
    FOR_UNROLLED (i, MODES) modes[i] -= product[i];
    scale_modes(job, axis, across, modes);
}

/* All threads of a block call this. Each patch's `lines` threads pool their modes in shared memory,
 * line after line from `pool` on, and multiply them by the patch's inverse. */
DEVICE void solve_exactly(const SmoothJob &job, const Patch &patch, bool active, int dim, int line,
                          real *pool, int line_stride, int mode_stride, real modes[MODES]) {
    if (active) store_modes(modes, pool + line * line_stride, mode_stride);
    __syncthreads();
    if (!active) return;
    int lines = dim == 2 ? MODES : MODES * MODES, kinds = 0;
    FOR_UNROLLED (a, dim) kinds = kinds * PATCH_KINDS + kind_of(job, patch, dim - 1 - a);
    const real *row = job.inverse[kinds] + line;
    clear_modes(modes);
    FOR_ROLLED (s, lines * MODES) {
        real value = pool[s % lines * line_stride + s / lines * mode_stride];
        FOR_UNROLLED (i, MODES) modes[i] += row[(s * MODES + i) * lines] * value;
    }
}

DEVICE void update_line(const SmoothJob &job, const Patch &patch, int a, const real *modes,
                        int mode_stride, real *line, int64_t stride) {
    real x[MODES], change[MODES];
    WITH_AXIS(job, patch, a, expand_line(axis, modes, mode_stride, change, 1));
    if (job.list.colour == EVERY_COLOUR) {
        FOR_UNROLLED (j, MODES) atomicAdd(line + (j + 1) * stride, change[j]);
        return;
    }
    FOR_UNROLLED (j, MODES) x[j] = line[(j + 1) * stride];
    FOR_UNROLLED (j, MODES) line[(j + 1) * stride] = x[j] + change[j];
}

#endif
