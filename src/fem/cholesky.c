/* Cholesky factors and inverses, in panels of rows so that large matrices work from the cache. */
#include <math.h>
#include <string.h>

#include "fem/dense.h"
#include "fem/simd.h"

enum { PANEL = 32, TILE_ROWS = 4, TILE_COLUMNS = 8 };

typedef struct {
    long begin, end;
} Range;

static Range piece(long begin, long length, long end) {
    return (Range){begin, begin + length < end ? begin + length : end};
}

/* a[i][j] -= the sum over k of a[k][i] a[k][j], for one row i. */
INLINED void subtract_from_row(long n, double *a, long i, Range columns, Range terms) {
    for (long k = terms.begin; k < terms.end; k++) {
        double factor = a[k * n + i];
#pragma omp simd
        for (long j = columns.begin; j < columns.end; j++) a[i * n + j] -= factor * a[k * n + j];
    }
}

/* The same for a tile that stays in registers. */
INLINED void subtract_from_tile(long n, double *a, long i, long j, Range terms) {
    double sum[TILE_ROWS][TILE_COLUMNS] = {{0}};
    for (long k = terms.begin; k < terms.end; k++) {
        const double *row = a + k * n;
#pragma GCC unroll 4
        for (int r = 0; r < TILE_ROWS; r++) {
#pragma omp simd simdlen(TILE_COLUMNS)
            for (int c = 0; c < TILE_COLUMNS; c++) sum[r][c] += row[i + r] * row[j + c];
        }
    }
    for (int r = 0; r < TILE_ROWS; r++)
        for (int c = 0; c < TILE_COLUMNS; c++) a[(i + r) * n + j + c] -= sum[r][c];
}

/* The same for any rows. Nearly all the work is here. */
WIDEST_SIMD static void subtract_products(long n, double *a, Range rows, Range columns,
                                          Range terms) {
    long tiled_rows = rows.end - (rows.end - rows.begin) % TILE_ROWS;
    long tiled_columns = columns.end - (columns.end - columns.begin) % TILE_COLUMNS;
    for (long k = terms.begin; k < terms.end; k += PANEL) {
        Range some = piece(k, PANEL, terms.end);
        for (long j = columns.begin; j < tiled_columns; j += TILE_COLUMNS)
            for (long i = rows.begin; i < tiled_rows; i += TILE_ROWS)
                subtract_from_tile(n, a, i, j, some);
        for (long i = rows.begin; i < rows.end; i++) {
            Range rest = {i < tiled_rows ? tiled_columns : columns.begin, columns.end};
            subtract_from_row(n, a, i, rest, some);
        }
    }
}

static bool divide_by_root_of_first(double *row, long count) {
    if (!(row[0] > 0 && isfinite(row[0]))) return false;
    row[0] = sqrt(row[0]);
    for (long j = 1; j < count; j++) row[j] /= row[0];
    return true;
}

bool bh_cholesky(int n, double *a) {
    for (long i = 1; i < n; i++) memset(a + i * n, 0, i * sizeof *a);
    for (long first = 0; first < n; first += PANEL) {
        Range panel = piece(first, PANEL, n);
        subtract_products(n, a, panel, (Range){first, n}, (Range){0, first});
        for (long i = first; i < panel.end; i++) {
            subtract_products(n, a, (Range){i, i + 1}, (Range){i, n}, (Range){first, i});
            if (!divide_by_root_of_first(a + i * n + i, n - i)) return false;
            for (long j = first; j < i; j++) a[i * n + j] = 0;
        }
    }
    return true;
}

bool bh_band_cholesky(int n, int width, double *band) {
    for (long i = 0; i < n; i++) {
        double *row = band + i * width;
        long count = n - i < width ? n - i : width;
        if (!divide_by_root_of_first(row, count)) return false;
        for (long d = 1; d < count; d++)
            for (long e = d; e < count; e++) row[d * width + e - d] -= row[d] * row[e];
    }
    return true;
}

/* Row i lacks only its division. Column i still holds row i of U, and takes the inverse's. */
static void finish_inverse_row(long n, double *a, long i) {
    double pivot = a[i * n + i], diagonal = 1 / pivot;
    for (long j = i + 1; j < n; j++) {
        a[i * n + j] /= pivot;
        diagonal -= a[j * n + i] * a[i * n + j];
        a[j * n + i] = a[i * n + j];
    }
    a[i * n + i] = diagonal / pivot;
}

/* U times the inverse is lower triangular, with the diagonal 1 / U[i][i]. That gives each row of
 * the inverse from those below it. U waits, transposed, in the lower triangle. */
bool bh_invert_definite(int n, double *a) {
    if (!bh_cholesky(n, a)) return false;
    for (long i = 0; i < n; i++) {
        for (long j = i + 1; j < n; j++) {
            a[j * n + i] = a[i * n + j];
            a[i * n + j] = 0;
        }
    }
    for (long end = n; end > 0; end -= PANEL) {
        Range panel = {end > PANEL ? end - PANEL : 0, end}, done = {end, n};
        subtract_products(n, a, panel, done, done);
        for (long i = end - 1; i >= panel.begin; i--) {
            Range row = {i, i + 1}, in_panel = {i + 1, end};
            subtract_products(n, a, row, done, in_panel);
            subtract_products(n, a, row, in_panel, (Range){i + 1, n});
            finish_inverse_row(n, a, i);
        }
    }
    return true;
}
