/* Moves between rows in memory and SIMD vectors that hold one entry of each row. Rows are cut into
 * 16-byte pieces: loads and stores place the pieces, and only the last step needs shuffles. */
#ifndef BH_CPU_TRANSPOSE_H
#define BH_CPU_TRANSPOSE_H

#include "cpu/lane.h"

#if BH_LANE_BYTES > 16
#include <immintrin.h>
#endif

enum { PIECE = 16 / BH_REAL_BYTES, PIECES = LANES / PIECE };

#if BH_LANE_BYTES == 64
#define WIDE(name) _mm512_##name
typedef __m512 Floats;
typedef __m512d Doubles;

LINE lane insert_piece(lane into, int piece, const real *at) {
    __m128 loaded = _mm_loadu_ps((const float *)at);
    if (piece == 0) return (lane)_mm512_castps128_ps512(loaded);
    return (lane)_mm512_mask_broadcast_f32x4((Floats)into, (__mmask16)(15 << 4 * piece), loaded);
}

LINE Floats load_halves(const real *low, const real *high) {
    if (__builtin_constant_p(high - low) && high - low == LANES / 2) return (Floats)lane_load(low);
    return _mm512_insertf32x8(_mm512_castps256_ps512(_mm256_loadu_ps((const float *)low)),
                              _mm256_loadu_ps((const float *)high), 1);
}

LINE void store_piece(lane from, int piece, real *at) {
    _mm_storeu_ps((float *)at, piece == 0   ? _mm512_castps512_ps128((Floats)from)
                               : piece == 1 ? _mm512_extractf32x4_ps((Floats)from, 1)
                               : piece == 2 ? _mm512_extractf32x4_ps((Floats)from, 2)
                                            : _mm512_extractf32x4_ps((Floats)from, 3));
}
#elif BH_LANE_BYTES == 32
#define WIDE(name) _mm256_##name
typedef __m256 Floats;
typedef __m256d Doubles;

LINE lane insert_piece(lane into, int piece, const real *at) {
    __m128 loaded = _mm_loadu_ps((const float *)at);
    return (lane)(piece ? _mm256_insertf128_ps((Floats)into, loaded, 1)
                        : _mm256_castps128_ps256(loaded));
}

LINE void store_piece(lane from, int piece, real *at) {
    _mm_storeu_ps((float *)at, piece ? _mm256_extractf128_ps((Floats)from, 1)
                                     : _mm256_castps256_ps128((Floats)from));
}
#else
LINE lane insert_piece(lane into, int piece, const real *at) {
    (void)into, (void)piece;
    return lane_load(at);
}

LINE void store_piece(lane from, int piece, real *at) {
    (void)piece;
    lane_store(at, from);
}
#endif

/* Transposes every square of PIECE x PIECE entries. */
LINE void transpose_pieces(const lane in[PIECE], lane out[PIECE]) {
#if BH_LANE_BYTES == 16
    FOR_UNROLLED (i, PIECE)
#if BH_REAL_BYTES == 4
        out[i] = (lane){in[0][i], in[1][i], in[2][i], in[3][i]};
#else
        out[i] = (lane){in[0][i], in[1][i]};
#endif
#elif BH_REAL_BYTES == 4
    Doubles low[2], high[2];
    FOR_UNROLLED (i, 2) {
        low[i] = (Doubles)WIDE(unpacklo_ps)(in[2 * i], in[2 * i + 1]);
        high[i] = (Doubles)WIDE(unpackhi_ps)(in[2 * i], in[2 * i + 1]);
    }
    out[0] = (lane)WIDE(unpacklo_pd)(low[0], low[1]);
    out[1] = (lane)WIDE(unpackhi_pd)(low[0], low[1]);
    out[2] = (lane)WIDE(unpacklo_pd)(high[0], high[1]);
    out[3] = (lane)WIDE(unpackhi_pd)(high[0], high[1]);
#else
    out[0] = WIDE(unpacklo_pd)(in[0], in[1]);
    out[1] = WIDE(unpackhi_pd)(in[0], in[1]);
#endif
}

/* Piece n of pieces[p] is piece p of rows[n]. With 64-byte vectors they travel in pairs. */
LINE void load_pieces(const real *const rows[PIECES], int count, lane *pieces) {
    int pairs = BH_LANE_BYTES == 64 ? count / 2 : 0;
#if BH_LANE_BYTES == 64
    FOR_UNROLLED (pair, pairs) {
        Floats low = load_halves(rows[0] + 2 * pair * PIECE, rows[1] + 2 * pair * PIECE);
        Floats high = load_halves(rows[2] + 2 * pair * PIECE, rows[3] + 2 * pair * PIECE);
        pieces[2 * pair] = (lane)_mm512_shuffle_f32x4(low, high, 0x88);
        pieces[2 * pair + 1] = (lane)_mm512_shuffle_f32x4(low, high, 0xdd);
    }
#endif
    FOR_UNROLLED (single, count - 2 * pairs) {
        int p = 2 * pairs + single;
        FOR_UNROLLED (n, PIECES)
            pieces[p] = insert_piece(n ? pieces[p] : lane_zero(), n, rows[n] + p * PIECE);
    }
}

/* columns[j][l] = rows[l % PIECE][l / PIECE][j], for a constant count. Reads whole pieces. */
LINE void load_columns(const real *rows[PIECE][PIECES], int count, lane *columns) {
    enum { AT_ONCE = BH_LANE_BYTES == 64 ? 4 : 2 }; /* pieces of a row that fit in registers */
    int pieces = (count + PIECE - 1) / PIECE;
    FOR_UNROLLED (turn, (pieces + AT_ONCE - 1) / AT_ONCE) {
        int first = turn * AT_ONCE, todo = pieces - first < AT_ONCE ? pieces - first : AT_ONCE;
        lane loaded[PIECE][AT_ONCE];
        FOR_UNROLLED (i, PIECE) {
            const real *from[PIECES];
            FOR_UNROLLED (n, PIECES) from[n] = rows[i][n] + first * PIECE;
            load_pieces(from, todo, loaded[i]);
        }
        FOR_UNROLLED (p, todo) {
            lane square[PIECE], turned[PIECE];
            FOR_UNROLLED (i, PIECE) square[i] = loaded[i][p];
            transpose_pieces(square, turned);
            FOR_UNROLLED (j, PIECE)
                if ((first + p) * PIECE + j < count) columns[(first + p) * PIECE + j] = turned[j];
        }
    }
}

/* Transposes LANES vectors that lie `stride` reals apart into out[0], out[out_stride], ... */
LINE void transpose_square(const real *in, int64_t stride, lane *out, int64_t out_stride) {
    const real *rows[PIECE][PIECES];
    lane columns[LANES];
    FOR_UNROLLED (l, LANES) rows[l % PIECE][l / PIECE] = in + l * stride;
    load_columns(rows, LANES, columns);
    FOR_UNROLLED (j, LANES) out[j * out_stride] = columns[j];
}

#endif
