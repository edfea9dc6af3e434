/* What the smoothers of both elements share: a colour's job, and how a thread finds its patch and
 * that patch's tables. It follows an element's patch lines. */
#ifndef BH_GPU_PATCH_JOB_CUH
#define BH_GPU_PATCH_JOB_CUH

#include "gpu/patch_list.cuh"

/* The neighbours' nodes on a line: those below, then those above, going outwards. */
enum { SIDES = 2 * CELL_STRIDE };

/* Middle patches get their coefficients among the kernel's parameters, where they cost no loads.
 * Before CUDA 12.1 those hold only 4 KB, and the largest tables are read from memory. */
enum { TABLES_BY_VALUE = sizeof(SymmetricPatchTable[3]) + 2048 <= PARAMETER_BYTES };

struct PatchJob {
    real middle[3][TABLES_BY_VALUE ? sizeof(SymmetricPatchTable) / sizeof(real) : 1];
    const PatchTable *tables;
    View<real> x; /* both from the vector's first node */
    View<const real> b;
    int64_t origin[3];
    PatchList list;
    int last[3];
    real omega;
    bool skip_residual;
};

struct Patch {
    bool exists;
    int vertex[3];
    int64_t corner; /* the index of its lowest node */
};

DEVICE Patch find_patch(const PatchJob &job, int dim, unsigned number) {
    Triple at = {};
    bool exists = find_vertex(job.list, dim, number, &at);
    int64_t plane = dim == 3 ? (int64_t)CELL_STRIDE * (at.z - 1) - job.origin[2] : 0;
    return {exists,
            {at.x, at.y, at.z},
            ((int64_t)CELL_STRIDE * (at.x - 1) - job.origin[0]) +
                ((int64_t)CELL_STRIDE * (at.y - 1) - job.origin[1]) * job.x.row +
                plane * job.x.plane};
}

DEVICE PatchKind kind_of(const PatchJob &job, const Patch &patch, int a) {
    int vertex = patch.vertex[a];
    if (vertex <= 1) return vertex == 1 ? PATCH_FIRST : PATCH_LOWER_HALF;
    return vertex < job.last[a]    ? PATCH_MIDDLE
           : vertex == job.last[a] ? PATCH_LAST
                                   : PATCH_UPPER_HALF;
}

DEVICE const PatchTable *table_of(const PatchJob &job, const Patch &patch, int a) {
    return job.tables + a * PATCH_KINDS + kind_of(job, patch, a);
}

/* Compiles a statement that uses `axis` twice: for constant coefficients, and for any. */
#define WITH_AXIS(job, patch, a, ...)                                                              \
    do {                                                                                           \
        const PatchTable *table = table_of(job, patch, a);                                         \
        if (kind_of(job, patch, a) == PATCH_MIDDLE) {                                              \
            PatchAxis axis = {true,                                                                \
                              TABLES_BY_VALUE ? (const SymmetricPatchTable *)(job).middle[a]       \
                                              : &table->half,                                      \
                              nullptr};                                                            \
            __VA_ARGS__;                                                                           \
        } else {                                                                                   \
            PatchAxis axis = {false, &table->half, table->crossed};                                \
            __VA_ARGS__;                                                                           \
        }                                                                                          \
    } while (0)

DEVICE bool side_exists(const PatchJob &job, const Patch &patch, int a, int side) {
    return side < CELL_STRIDE ? patch.vertex[a] > 1 : patch.vertex[a] < job.last[a];
}

DEVICE int side_node(int side) {
    return side < CELL_STRIDE ? -1 - side : NODES + side - CELL_STRIDE;
}

/* The least stride from `least` on with factor * stride = target, modulo the banks. The factor is
 * odd, so there is one. */
constexpr int stride_for(int least, int factor, int target, int banks) {
    return (factor * least - target) % banks == 0 ? least
                                                  : stride_for(least + 1, factor, target, banks);
}

/* Returns how many numbers the patches take up. */
static int64_t describe_colour(const Smoothing *smoothing, PatchJob *job) {
    const Operator *matrix = smoothing->matrix;
    const int64_t *origin = smoothing->x->nodes.lo;
    job->tables = (const PatchTable *)matrix->patch.device;
    job->x = view_from<real>(smoothing->x, origin);
    job->b = view_from<const real>(smoothing->b, origin);
    job->omega = (real)smoothing->omega;
    job->skip_residual = smoothing->skip_residual;
    for (int a = 0; a < matrix->mesh.dim; a++) {
        int offset = vertex_offset(&matrix->mesh, a);
        job->origin[a] = origin[a] + patch_shift(&matrix->mesh, a) + CELL_STRIDE * offset;
        job->last[a] = (int)last_patch(matrix->mesh.axis[a].cells) + 2 * offset;
        const PatchTable *tables = (const PatchTable *)matrix->patch.host + a * PATCH_KINDS;
        memcpy(job->middle[a], &tables[PATCH_MIDDLE].half, sizeof job->middle[a]);
    }
    return list_patches(smoothing, &job->list);
}

#endif
