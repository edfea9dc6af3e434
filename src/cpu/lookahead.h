/* Fetches the memory that later work needs, a few lines at a time between the arithmetic. A burst
 * of prefetches would stall: a core has room for only about ten at once. */
#ifndef BH_CPU_LOOKAHEAD_H
#define BH_CPU_LOOKAHEAD_H

#include "cpu/lane.h"

enum { LINE_BYTES = 64, MAX_STRETCHES = 4 };

/* Runs of equal length and spacing. They may reach past an array, so addresses are integers. */
typedef struct {
    uintptr_t start;
    int64_t bytes, spacing, runs;
} Stretch;

typedef struct {
    uintptr_t at, end; /* what is left of the present run */
    int count;
    Stretch stretch[MAX_STRETCHES]; /* the last is fetched first */
} Lookahead;

LINE void clear_lookahead(Lookahead *ahead) {
    ahead->at = ahead->end = 0;
    ahead->count = 0;
}

/* All sizes count reals. */
LINE void add_stretch(Lookahead *ahead, const real *array, int64_t first, int64_t length,
                      int64_t spacing, int64_t runs) {
    if (runs <= 0) return;
    ahead->stretch[ahead->count++] =
        (Stretch){(uintptr_t)array + first * BH_REAL_BYTES, length * BH_REAL_BYTES,
                  spacing * BH_REAL_BYTES, runs};
}

LINE void look_ahead(Lookahead *ahead, int lines) {
    uintptr_t at = ahead->at;
    if (__builtin_expect(at >= ahead->end, 0)) {
        if (!ahead->count) return;
        Stretch *next = &ahead->stretch[ahead->count - 1];
        at = next->start & -(uintptr_t)LINE_BYTES;
        ahead->end = next->start + next->bytes;
        next->start += next->spacing;
        ahead->count -= --next->runs == 0;
    }
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    FOR_UNROLLED (n, lines) __builtin_prefetch((const char *)at + n * LINE_BYTES, 0, 2);
    ahead->at = at + lines * LINE_BYTES;
}

#endif
