/* Moves a row of each of LANES patches between memory and SIMD vectors, one patch per lane.
 * The includer brings its element's patch lines. */
#ifndef BH_CPU_PATCH_ROWS_H
#define BH_CPU_PATCH_ROWS_H

#include "backend/vector.h"
#include "base/patches.h"
#include "cpu/atomic.h"
#include "cpu/transpose.h"

/* Not inlined, so that each is compiled once. */
#define STEP static __attribute__((noinline))

enum { PERIOD = COLOUR_PERIOD * CELL_STRIDE };

_Static_assert(((PIECES - 1) * PERIOD + PIECE) * sizeof(real) <= VECTOR_SLACK_BYTES,
               "idle lanes would read past a vector");

/* Most patches come in trains: PIECES that follow each other in a row, whose addresses differ by
 * constants. Train i has the lanes i, i + PIECE, ... Its idle lanes read on, and write nothing. */
typedef struct {
    int64_t corner[LANES]; /* the index of each patch's lowest node, or only of each train's */
    int cars[PIECE];       /* of those lanes, how many hold a patch */
    bool in_trains;
    bool overlapping; /* so they must add atomically */
} PatchLanes;

/* Hides how a pointer was found. The compiler would fold the sum into every load, and a load with
 * two registers takes twice the slots. */
LINE real *resolved(const real *pointer) {
    __asm__("" : "+r"(pointer));
    return (real *)pointer;
}

STEP void gather_row(const PatchLanes *lanes, const real *row, int64_t next, lane u[NODES]) {
    const real *rows[PIECE][PIECES];
    row = resolved(row);
    FOR_UNROLLED (l, LANES) {
        rows[l % PIECE][l / PIECE] = resolved(row + lanes->corner[l]);
        __builtin_prefetch(rows[l % PIECE][l / PIECE] + K + next, 0, 3);
    }
    load_columns(rows, NODES, u);
}

LINE void fetch_train(const real *row) {
    const char *later = (const char *)resolved(row);
    FOR_UNROLLED (line, (PIECES * PERIOD * BH_REAL_BYTES + 63) / 64)
        __builtin_prefetch(later + 64 * line + 32, 0, 3);
}

/* The rows that lie `next` further on are meanwhile fetched into the first-level cache, unless
 * that is a constant 0. */
LINE void load_trains(const PatchLanes *lanes, const real *row, int count, int64_t next, lane *u) {
    const real *rows[PIECE][PIECES];
    FOR_UNROLLED (i, PIECE) {
        const real *train = resolved(row + lanes->corner[i]);
        FOR_UNROLLED (n, PIECES) rows[i][n] = train + n * PERIOD;
        if (!__builtin_constant_p(next) || next != 0) fetch_train(train + next);
    }
    load_columns(rows, count, u);
}

/* Some pieces of a row of each patch of a train, as they lie in memory. */
LINE void load_train(const real *row, int count, lane *pieces) {
    const real *rows[PIECES];
    FOR_UNROLLED (n, PIECES) rows[n] = row + n * PERIOD;
    load_pieces(rows, count, pieces);
}

/* `count` nodes from node `first` on, within the patch. */
LINE void load_row(const PatchLanes *lanes, const real *row, int first, int count, int64_t next,
                   lane *u) {
    if (__builtin_expect(lanes->in_trains, 1)) {
        load_trains(lanes, row + first, count, next, u);
        return;
    }
    lane gathered[NODES];
    gather_row(lanes, row, next, gathered);
    FOR_UNROLLED (j, count) u[j] = gathered[first + j];
}

STEP void scatter_row(const PatchLanes *lanes, real kept, const lane change[MODES], real *row) {
    for (int l = 0; l < LANES; l++) {
        if (l / PIECE >= lanes->cars[l % PIECE]) continue;
        real *inner = row + lanes->corner[l] + SHARED_NODES;
        if (lanes->overlapping)
            FOR_ROLLED (j, MODES) add_atomically(inner + j, change[j][l]);
        else
            FOR_UNROLLED (j, MODES) inner[j] = kept * inner[j] + change[j][l];
    }
}

/* Of each value of piece p, in a row of unknowns. */
LINE lane kept_of_piece(int p, real kept) {
    lane shares;
    FOR_UNROLLED (l, LANES) shares[l] = p * PIECE + l % PIECE < MODES ? kept : 1;
    return shares;
}

/* Adds to the share `kept` of the unknowns, which must be 1 where patches overlap. Trains add zero
 * to the rest of the last piece, which lies between the patches of a colour. */
LINE void add_to_row(const PatchLanes *lanes, real kept, const lane change[MODES], real *row) {
    enum { COUNT = (MODES + PIECE - 1) / PIECE };
    if (__builtin_expect(!lanes->in_trains, 0)) {
        lane copy[MODES];
        FOR_UNROLLED (j, MODES) copy[j] = change[j];
        scatter_row(lanes, kept, copy, row);
        return;
    }
    lane square[COUNT][PIECE];
    FOR_UNROLLED (p, COUNT) {
        lane columns[PIECE];
        FOR_UNROLLED (j, PIECE)
            columns[j] = p * PIECE + j < MODES ? change[p * PIECE + j] : lane_zero();
        transpose_pieces(columns, square[p]);
    }
    FOR_UNROLLED (i, PIECE) {
        real *train = resolved(row + lanes->corner[i] + SHARED_NODES);
        lane sums[COUNT];
        load_train(train, COUNT, sums);
        FOR_UNROLLED (p, COUNT) sums[p] = kept_of_piece(p, kept) * sums[p] + square[p][i];
        int cars = lanes->cars[i];
        FOR_UNROLLED (n, PIECES) {
            if (n >= cars) break;
            FOR_UNROLLED (p, COUNT) store_piece(sums[p], n, train + n * PERIOD + p * PIECE);
        }
    }
}

/* Replaces the unknowns. In trains, the last piece overlaps the one before it. */
LINE void store_row(const PatchLanes *lanes, const lane values[MODES], real *row) {
    enum { COUNT = (MODES + PIECE - 1) / PIECE };
    lane square[COUNT][PIECE];
    FOR_UNROLLED (p, COUNT)
        transpose_pieces(values + (p + 1 < COUNT ? p * PIECE : MODES - PIECE), square[p]);
    FOR_UNROLLED (i, PIECE) {
        real *train = resolved(row + lanes->corner[i] + SHARED_NODES);
        int cars = lanes->cars[i];
        FOR_UNROLLED (n, PIECES) {
            if (n >= cars) break;
            FOR_UNROLLED (p, COUNT)
                store_piece(square[p][i], n,
                            train + n * PERIOD + (p + 1 < COUNT ? p * PIECE : MODES - PIECE));
        }
    }
}

#endif
