/* Nodal values on a box, in a back end's memory. */
#ifndef BH_BACKEND_VECTOR_H
#define BH_BACKEND_VECTOR_H

#include <stddef.h>

#include "base/box.h"

/* The value is the size in bytes. */
typedef enum { FLOAT32 = 4, FLOAT64 = 8 } Real;

/* Idle SIMD lanes may read this far past the last node. */
enum { VECTOR_SLACK_BYTES = 1024 };

typedef struct {
    void *data;
    Real real;
    Box nodes; /* x runs fastest */
} Vector;

static inline int64_t vector_stride(const Vector *vector, int axis) {
    int64_t stride = 1;
    for (int a = 0; a < axis; a++) stride *= box_extent(vector->nodes, a);
    return stride;
}

static inline int64_t vector_index(const Vector *vector, int64_t x, int64_t y, int64_t z) {
    const Box *box = &vector->nodes;
    return ((z - box->lo[2]) * (box->hi[1] - box->lo[1]) + y - box->lo[1]) *
               (box->hi[0] - box->lo[0]) +
           x - box->lo[0];
}

static inline size_t vector_bytes(Real real, Box nodes) {
    return (size_t)box_volume(nodes) * real + VECTOR_SLACK_BYTES;
}

#endif
