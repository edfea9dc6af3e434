/* What the kernels of Poisson's smoother share: one thread's work on one line. The sweeps start and
 * end in the slowest direction, where neighbouring threads read neighbouring nodes. */
#ifndef BH_GPU_POISSON_STEPS_CUH
#define BH_GPU_POISSON_STEPS_CUH

#include "lines/poisson_cell_lines.h"
#include "lines/poisson_patch_lines.h"

#include "gpu/patch_job.cuh"

struct PoissonJob : PatchJob {
    int nodes[3]; /* of a patch: half of NODES along a direction of one cell */
};

static int64_t describe_poisson_colour(const Smoothing *smoothing, PoissonJob *job) {
    const Operator *matrix = smoothing->matrix;
    int64_t numbers = describe_colour(smoothing, job);
    FOR_AXES (a) job->nodes[a] = CELL_STRIDE * (int)min64(matrix->mesh.axis[a].cells, 2);
    if (job->last[0] <= 2) /* no middle patch, but any_axis() reads its table */
        memcpy(job->middle[0], (const PatchTable *)matrix->patch.host + PATCH_FIRST,
               sizeof job->middle[0]);
    return numbers;
}

/* For masses and slopes, which are the same in every direction and on every patch. */
DEVICE PatchAxis any_axis(const PoissonJob &job) {
    return {true,
            TABLES_BY_VALUE ? (const SymmetricPatchTable *)job.middle[0]
                            : &job.tables[PATCH_FIRST].half,
            nullptr};
}

DEVICE void copy_line(const real *from, int from_stride, real *to, int to_stride) {
    FOR_UNROLLED (j, NODES) to[j * to_stride] = from[j * from_stride];
}

DEVICE bool has_node(const PoissonJob &job, int a, int j) {
    return j < CELL_STRIDE || job.nodes[a] == NODES;
}

/* A vector's line along direction a, or zeros where there is none. */
DEVICE void load_line(const PoissonJob &job, int a, const real *line, int64_t stride, bool exists,
                      real u[NODES]) {
    FOR_UNROLLED (j, NODES) u[j] = exists && has_node(job, a, j) ? line[j * stride] : 0;
}

/* From the neighbours' nodes, in the order of SIDES, to their values less `centre` and slopes. */
DEVICE void take_traces(const PoissonJob &job, const real *sides, int stride, real centre,
                        real *outside, int outside_stride) {
    FOR_UNROLLED (end, 2) {
        const real *u = sides + end * CELL_STRIDE * stride;
        real value = u[0], slope = 0;
        FOR_UNROLLED (d, K)
            slope = add_to_slope(any_axis(job), d, u[(d + 1) * stride], value, slope);
        outside[(end * PER_SIDE + SIDE_VALUE) * outside_stride] = value - centre;
        outside[(end * PER_SIDE + SIDE_SLOPE) * outside_stride] = slope;
    }
}

/* The same for a line of x through the patch. */
DEVICE void trace_line(const PoissonJob &job, const Patch &patch, int a, const real *line,
                       int64_t stride, bool exists, real centre, real *outside,
                       int outside_stride) {
    real sides[SIDES];
    FOR_UNROLLED (side, SIDES)
        sides[side] =
            exists && side_exists(job, patch, a, side) ? line[side_node(side) * stride] : 0;
    take_traces(job, sides, 1, centre, outside, outside_stride);
}

DEVICE void weigh_line(const PoissonJob &job, const real *in, int in_stride, real *out,
                       int out_stride) {
    real u[NODES];
    copy_line(in, in_stride, u, 1);
    weigh_by_mass(any_axis(job), u, 1);
    copy_line(u, 1, out, out_stride);
}

DEVICE void load_outside(const PoissonJob &job, const real *from, int stride,
                         real outside[OUTSIDE]) {
    FOR_UNROLLED (f, OUTSIDE) outside[f] = job.skip_residual ? 0 : from[f * stride];
}

/* The first sweep, from a line of b to shared memory. */
DEVICE void first_load(const PoissonJob &job, const Patch &patch, int a, const real *line,
                       int64_t stride, bool exists, const real outside[OUTSIDE], real *out,
                       int out_stride) {
    real b[NODES];
    load_line(job, a, line, stride, exists, b);
    WITH_AXIS(job, patch, a,
              transform_line(axis, OF_LOAD_AND_SIDES, b, 1, outside, 1, out, out_stride));
}

/* From a line in shared memory to registers. A patch at the boundary goes by way of the line. */
DEVICE void load_modes(PatchAxis axis, real *line, int stride, const real outside[OUTSIDE],
                       real modes[MODES]) {
    if (axis.symmetric)
        return transform_line(axis, OF_LOAD_AND_SIDES, line, stride, outside, 1, modes, 1);
    transform_line(axis, OF_LOAD_AND_SIDES, line, stride, outside, 1, line, stride);
    copy_line(line, stride, modes, 1);
}

DEVICE real eigenvalue_of(const PoissonJob &job, const Patch &patch, int a, int mode) {
    return table_of(job, patch, a)->half.eigenvalue[mode];
}

/* The sweep along x, in place. `across` is the sum of the other directions' eigenvalues. */
DEVICE void solve_line(PatchAxis axis, real across, const real outside[OUTSIDE], real *line,
                       int stride) {
    if (axis.symmetric) {
        real modes[MODES];
        load_modes(axis, line, stride, outside, modes);
        FOR_UNROLLED (i, MODES) modes[i] /= across + axis.half->eigenvalue[i];
        return expand_line(axis, modes, 1, nullptr, 0, line, stride);
    }
    transform_line(axis, OF_LOAD_AND_SIDES, line, stride, outside, 1, line, stride);
    FOR_ROLLED (i, MODES) line[i * stride] /= across + axis.half->eigenvalue[i];
    expand_line(axis, line, stride, nullptr, 0, line, stride);
}

/* The last sweep, from shared memory to a line of x. An undamped step does not read that line. */
DEVICE void update_line(const PoissonJob &job, const Patch &patch, int a, const real *modes,
                        int mode_stride, real centre, real *line, int64_t stride) {
    real solution[NODES], x[NODES], kept = job.skip_residual ? 1 : 1 - job.omega;
    WITH_AXIS(job, patch, a, expand_line(axis, modes, mode_stride, nullptr, centre, solution, 1));
    if (job.list.colour == EVERY_COLOUR) {
        FOR_UNROLLED (j, NODES)
            if (has_node(job, a, j)) atomicAdd(line + j * stride, job.omega * solution[j]);
        return;
    }
    load_line(job, a, line, stride, kept != 0, x);
    FOR_UNROLLED (j, NODES)
        if (has_node(job, a, j)) line[j * stride] = kept * x[j] + job.omega * solution[j];
}

#endif
