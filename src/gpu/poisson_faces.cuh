/* The neighbours' share in the right-hand side of a Poisson patch in 3D. The sweeps go along z, y
 * and x. So the traces across a direction must be in the eigenbasis of those that are swept before
 * it, and weighed by the masses of the others.
 *
 * The faces are [direction][trace][slow][fast], where fast and slow are the other two directions.
 * While lines run along the fast one, rows have an odd pitch, which keeps them in different banks.
 * The threads that fill those rows skip the gaps too. */
#ifndef BH_GPU_POISSON_FACES_CUH
#define BH_GPU_POISSON_FACES_CUH

#include "gpu/poisson_steps.cuh"

/* A block's patches are interleaved, in the threads and in shared memory. */
enum {
    PATCHES_3D = K == 2   ? 4
                 : K <= 4 ? 2
                          : 1,
    BANKS = 128 / BH_REAL_BYTES / PATCHES_3D, /* the values of one patch that are served at once */
    PITCH = NODES + 1,
    FACE = NODES * NODES,
    FACE_LINES = OUTSIDE * NODES,
    THREADS_3D = PATCHES_3D * NODES * PITCH,

    TRACE = stride_for(FACE, 1, BANKS / OUTSIDE, BANKS),
    RAW_TRACE = stride_for(NODES * PITCH, 1, BANKS / OUTSIDE, BANKS),
    SIDE_SLAB = stride_for(NODES * PITCH, 1, 1, BANKS), /* of the neighbours across x: [y][z][x] */
};

/* One thread's view of its patch. The two halves of shared memory take turns as input and output.
 */
struct Thread3d {
    Patch patch;
    int line;
    real centre, *half[2];

    __device__ __forceinline__ real *at(int which, int index) const {
        return half[which] + PATCHES_3D * index;
    }
    __device__ __forceinline__ real *raw_face(int a, int index) const {
        return at(1, a * OUTSIDE * RAW_TRACE + index);
    }
    __device__ __forceinline__ real *face(int a, int index) const {
        return at(0, a * OUTSIDE * TRACE + index);
    }
};

/* Those across x are only copied, because a thread that read along x would waste its sectors. */
DEVICE void read_neighbours(const PoissonJob &job, const Thread3d &t) {
    int fast = t.line % PITCH, slow = t.line / PITCH;
    const real *x = job.x.origin + t.patch.corner;
    real u[NODES];
    load_line(job, 1, x + side_node(fast) + slow * job.x.plane, job.x.row,
              side_exists(job, t.patch, 0, fast) && has_node(job, 2, slow), u);
    copy_line(u, 1, t.at(0, t.line), PATCHES_3D * SIDE_SLAB);
    trace_line(job, t.patch, 1, x + fast + slow * job.x.plane, job.x.row,
               has_node(job, 0, fast) && has_node(job, 2, slow), t.centre, t.raw_face(1, t.line),
               PATCHES_3D * RAW_TRACE);
    trace_line(job, t.patch, 2, x + fast + slow * job.x.row, job.x.plane,
               has_node(job, 0, fast) && has_node(job, 1, slow), t.centre, t.raw_face(2, t.line),
               PATCHES_3D * RAW_TRACE);
}

/* The thread's line on the face across a. The faces start at different threads, to share the work.
 */
struct FaceLine {
    bool exists;
    int trace, index;
};

DEVICE FaceLine face_line(const Thread3d &t, int a) {
    int n = (t.line + a * (FACE - FACE_LINES)) % FACE;
    return {t.patch.exists && t.line < FACE && n < FACE_LINES, n % OUTSIDE, n / OUTSIDE};
}

/* A line along direction `along` of the face across a. */
DEVICE void prepare_line(const PoissonJob &job, const Thread3d &t, int a, int along, const real *in,
                         int in_stride, real *out, int out_stride) {
    if (along < a) return weigh_line(job, in, in_stride, out, out_stride);
    WITH_AXIS(job, t.patch, along,
              transform_line(axis, OF_FUNCTION, in, in_stride, nullptr, 0, out, out_stride));
}

/* All threads of the block must call it. */
DEVICE void find_faces(const PoissonJob &job, const Thread3d &t) {
    int fast = t.line % PITCH, slow = t.line / PITCH;
    bool reads = t.patch.exists && fast < NODES;
    if (reads) read_neighbours(job, t);
    __syncthreads();
    if (reads)
        take_traces(job, t.at(0, fast * SIDE_SLAB + slow * PITCH), PATCHES_3D, t.centre,
                    t.raw_face(0, t.line), PATCHES_3D * RAW_TRACE);
    __syncthreads();
    FOR_UNROLLED (a, 3) {
        FaceLine n = face_line(t, a);
        real *line = t.raw_face(a, n.trace * RAW_TRACE + n.index * PITCH);
        if (n.exists) prepare_line(job, t, a, a == 0 ? 1 : 0, line, PATCHES_3D, line, PATCHES_3D);
    }
    __syncthreads();
    FOR_UNROLLED (a, 3) {
        FaceLine n = face_line(t, a);
        if (n.exists)
            prepare_line(job, t, a, a == 2 ? 1 : 2, t.raw_face(a, n.trace * RAW_TRACE + n.index),
                         PATCHES_3D * PITCH, t.face(a, n.trace * TRACE + n.index),
                         PATCHES_3D * NODES);
    }
    __syncthreads();
}

#endif
