/* What a back end provides. Its kernels work on boxes of structured arrays and know nothing of
 * ranks. They may run asynchronously, in order; a function that returns values to the host waits
 * for them. A failure is kept until `check` is asked. */
#ifndef BH_BACKEND_BACKEND_H
#define BH_BACKEND_BACKEND_H

#include "backend/jobs.h"
#include "biharm/status.h"

typedef struct Device Device;

typedef struct {
    const char *name;
    double gather_below; /* see traits.h */
    /* A smaller core of patches is not worth doing apart from the rim, behind its exchange. */
    int64_t least_core;

    bool starts_lazily; /* loads kernels and connects to peers on their first use */

    void (*close)(Device *device);
    bh_status (*check)(Device *device, bh_error *error);
    /* From now on, elapsed time is added to *seconds, or to nothing if that is NULL. The sums are
     * complete after a call with NULL. */
    void (*account)(Device *device, double *seconds, int level, const char *operation);

    /* Sizes a workspace for a block of this many nodes, and returns its bytes. NULL if none is
     * needed. */
    int64_t (*reserve)(Device *device, int64_t nodes);
    void *(*allocate)(Device *device, size_t bytes); /* NULL if there is no room */
    void (*release)(Device *device, void *memory);
    /* NULL if kernels read host memory. */
    void (*upload)(Device *device, void *memory, const void *host, size_t bytes);

    /* `values` is a dense array on the host; these two are for double vectors. */
    void (*read)(Device *device, const Vector *x, Box nodes, double *values);
    void (*add)(Device *device, Vector *x, Box nodes, const double *values);
    /* x += X[i] * Y[j] * Z[k]. `lines` is on the host, and has X, Y and Z one after another. */
    void (*add_product)(Device *device, Vector *x, Box nodes, const double *lines);

    /* For work on the host. Opens *threads on the first call, or says how many it has. NULL if
     * there is no memory. */
    struct Pool *(*host_threads)(Device *device, int *threads);
    /* Like `read` and `add`, but for pinned memory, which is in use until `finish`. A back end
     * without `pin` copies at once, on the calling thread, and that may be any. */
    void (*start_read)(Device *device, const Vector *x, Box nodes, double *values);
    void (*start_add)(Device *device, Vector *x, Box nodes, const double *values);
    void (*finish)(Device *device);
    /* The device's one pinned buffer, which moves only if it must grow. NULL after a failure. */
    double *(*pin)(Device *device, int64_t count);

    void (*zero)(Device *device, Vector *x);
    /* y = a x + b y, in any mix of precisions. With b = 0, y is not read. */
    void (*combine)(Device *device, Box nodes, double a, const Vector *x, double b, Vector *y);
    /* sums = {x.y, x.z}, accumulated in double. z is double, and y has the precision of x. */
    void (*dots)(Device *device, Box nodes, const Vector *x, const Vector *y, const Vector *z,
                 double sums[2]);
    /* sums = {x.x, r.r} of the new values. */
    void (*update)(Device *device, Box nodes, const Update *update, double sums[2]);

    /* y = A x, or b - A x if b is given, on the unknowns that the cells own. */
    void (*apply)(Device *device, const Operator *matrix, const BoxList *cells, const Vector *x,
                  const Vector *b, Vector *y);
    void (*smooth)(Device *device, const Smoothing *smoothing);
    /* x = matrix b on a box of nodes, for a dense symmetric matrix of doubles in the back end's
     * memory. The vectors have one precision, and sums are in double. */
    void (*multiply)(Device *device, const double *matrix, Box nodes, const Vector *b, Vector *x);
    /* Zeroes those of the nodes that only missing cells touch. x has the matrix's precision. */
    void (*clear_openings)(Device *device, const Operator *matrix, Box nodes, Vector *x);
    /* fine += P coarse, on a box of fine nodes. */
    void (*prolongate)(Device *device, const Transfer *transfer, Box nodes, const Vector *coarse,
                       Vector *fine);
    /* coarse = factor * P^T fine, on a box of coarse unknowns. */
    void (*restrict_to)(Device *device, const Transfer *transfer, Box nodes, double factor,
                        const Vector *fine, Vector *coarse);

    void (*pack)(Device *device, RegionList list, const Vector *x, void *buffer);
    void (*unpack)(Device *device, RegionList list, const void *buffer, Vector *x);

    /* The yardsticks. The first keeps the whole device busy in registers, for a time that grows
     * with `batches`, and returns its flops. With `one_core`, a CPU runs one thread instead, in its
     * widest instruction set. */
    double (*multiply_add)(Device *device, Real real, bool one_core, int64_t batches);
    void (*triad)(Device *device, const Triad *triad);
} Backend;

/* An open back end. Each extends it with its own state. */
struct Device {
    const Backend *backend;
    char name[256];
    const char *simd;
    int threads;
    double tile_bytes; /* of work that stays in its cache between kernels; 0 if tiles do not pay */
    const struct Recorder *recorder; /* replays sequences of kernels; NULL if it cannot */
    bool emulated;                   /* its times say nothing of a real device */
};

#endif
