/* The CPU back end's state, and its parts. */
#ifndef BH_CPU_DEVICE_H
#define BH_CPU_DEVICE_H

#include "backend/backend.h"
#include "biharm.h"
#include "cpu/kernels.h"
#include "cpu/pool.h"

typedef struct {
    Device base;
    const InstructionSet *set;
    Pool *pool;
    char *scratch; /* SCRATCH_BYTES per thread */
    double *account, since;
} CpuDevice;

/* One thread's part of a job. */
typedef struct {
    const CpuDevice *cpu;
    int part, parts;
    void *scratch;
    double sums[2];
} Share;

/* Runs `work` on as many threads as a job on this many nodes is worth. Adds up the shares' sums, in
 * a fixed order, unless `sums` is NULL. */
void bh_cpu_run(Device *device, int64_t nodes, void (*work)(Share *share, const void *job),
                const void *job, double sums[2]);

static inline int64_t share_begin(const Share *share, int64_t count) {
    return count * share->part / share->parts;
}

static inline int64_t share_end(const Share *share, int64_t count) {
    return count * (share->part + 1) / share->parts;
}

static inline void *node_address(const Vector *vector, int64_t x, int64_t y, int64_t z) {
    return (char *)vector->data + vector_index(vector, x, y, z) * vector->real;
}

/* instruction_sets.c: NULL if the processor or the build lacks it. */
const InstructionSet *bh_instruction_set(bh_simd simd);

/* vectors.c */
void bh_cpu_read(Device *device, const Vector *x, Box nodes, double *values);
void bh_cpu_add(Device *device, Vector *x, Box nodes, const double *values);
void bh_cpu_read_alone(Device *device, const Vector *x, Box nodes, double *values);
void bh_cpu_add_alone(Device *device, Vector *x, Box nodes, const double *values);
void bh_cpu_add_product(Device *device, Vector *x, Box nodes, const double *lines);
void bh_cpu_zero(Device *device, Vector *x);
void bh_cpu_combine(Device *device, Box nodes, double a, const Vector *x, double b, Vector *y);
void bh_cpu_dots(Device *device, Box nodes, const Vector *x, const Vector *y, const Vector *z,
                 double sums[2]);
void bh_cpu_update(Device *device, Box nodes, const Update *update, double sums[2]);

/* stencils.c */
void bh_cpu_apply(Device *device, const Operator *matrix, const BoxList *cells, const Vector *x,
                  const Vector *b, Vector *y);
void bh_cpu_smooth(Device *device, const Smoothing *smoothing);
void bh_cpu_prolongate(Device *device, const Transfer *transfer, Box nodes, const Vector *coarse,
                       Vector *fine);
void bh_cpu_restrict(Device *device, const Transfer *transfer, Box nodes, double factor,
                     const Vector *fine, Vector *coarse);

/* plates.c */
void bh_cpu_multiply(Device *device, const double *matrix, Box nodes, const Vector *b, Vector *x);
void bh_cpu_clear_openings(Device *device, const Operator *matrix, Box nodes, Vector *x);

/* peaks.c */
double bh_cpu_multiply_add(Device *device, Real real, bool one_core, int64_t batches);
void bh_cpu_triad(Device *device, const Triad *triad);

/* packing.c */
void bh_cpu_pack(Device *device, RegionList list, const Vector *x, void *buffer);
void bh_cpu_unpack(Device *device, RegionList list, const void *buffer, Vector *x);

#endif
