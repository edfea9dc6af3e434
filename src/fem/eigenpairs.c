/* Jacobi's method, which finds even the small eigenvalues of a definite matrix accurately. */
#include <float.h>
#include <math.h>

#include "fem/dense.h"

enum { MOST_SWEEPS = 60 }; /* convergence is quadratic, and takes about eight */

static void swap(double *x, double *y) {
    double kept = *x;
    *x = *y;
    *y = kept;
}

static void mirror_upper_triangle(long n, double *a) {
    for (long i = 0; i < n; i++)
        for (long j = 0; j < i; j++) a[i * n + j] = a[j * n + i];
}

/* Replaces X by the solution of U^T Y = X. */
static void substitute(long n, const double *u, double *x) {
    for (long i = 0; i < n; i++) {
        for (long k = 0; k < i; k++)
            for (long j = 0; j < n; j++) x[i * n + j] -= u[k * n + i] * x[k * n + j];
        for (long j = 0; j < n; j++) x[i * n + j] /= u[i * n + i];
    }
}

/* Makes `vectors` a basis that is orthonormal under U^T U, and writes A in that basis. */
static void change_basis(long n, const double *u, double *a, double *vectors) {
    for (long i = 0; i < n * n; i++) vectors[i] = i % (n + 1) == 0;
    substitute(n, u, vectors);
    mirror_upper_triangle(n, a);
    substitute(n, u, a);
    for (long i = 0; i < n; i++)
        for (long j = 0; j < i; j++) swap(&a[i * n + j], &a[j * n + i]);
    substitute(n, u, a);
    mirror_upper_triangle(n, a);
}

static void rotate_rows(long n, double cosine, double sine, double *x, double *y) {
    for (long j = 0; j < n; j++) {
        double kept = x[j];
        x[j] = cosine * kept - sine * y[j];
        y[j] = sine * kept + cosine * y[j];
    }
}

/* Rotates a[p][q] away, unless it is negligible already. */
static bool rotate(long n, double *a, double *vectors, long p, long q) {
    double pp = a[p * n + p], qq = a[q * n + q], pq = a[p * n + q];
    if (fabs(pq) <= DBL_EPSILON / 2 * sqrt(fabs(pp)) * sqrt(fabs(qq))) return false;
    double gap = (qq - pp) / 2, tangent = pq / (gap + copysign(hypot(gap, pq), gap));
    double cosine = 1 / sqrt(1 + tangent * tangent), sine = tangent * cosine;
    rotate_rows(n, cosine, sine, vectors + p * n, vectors + q * n);
    rotate_rows(n, cosine, sine, a + p * n, a + q * n);
    a[p * n + p] = pp - tangent * pq;
    a[q * n + q] = qq + tangent * pq;
    a[p * n + q] = a[q * n + p] = 0;
    for (long j = 0; j < n; j++) {
        a[j * n + p] = a[p * n + j];
        a[j * n + q] = a[q * n + j];
    }
    return true;
}

static bool diagonalize(long n, double *a, double *vectors) {
    for (int sweep = 0; sweep < MOST_SWEEPS; sweep++) {
        bool rotated = false;
        for (long p = 0; p < n; p++)
            for (long q = p + 1; q < n; q++) rotated |= rotate(n, a, vectors, p, q);
        if (!rotated) return true;
    }
    return false;
}

static void sort_pairs(long n, double *values, double *vectors) {
    for (long i = 0; i < n; i++) {
        long least = i;
        for (long j = i + 1; j < n; j++)
            if (values[j] < values[least]) least = j;
        swap(&values[i], &values[least]);
        for (long j = 0; j < n; j++) swap(&vectors[i * n + j], &vectors[least * n + j]);
    }
}

bool bh_eigenpairs(int n, double *a, double *b, double *values, double *vectors) {
    if (!bh_cholesky(n, b)) return false;
    change_basis(n, b, a, vectors);
    if (!diagonalize(n, a, vectors)) return false;
    for (long i = 0; i < n; i++) {
        values[i] = a[i * n + i];
        if (!isfinite(values[i])) return false;
    }
    sort_pairs(n, values, vectors);
    return true;
}
