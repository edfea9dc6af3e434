/* Dense linear algebra against matrices whose factors, inverses and spectra have closed forms. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>

#include "fem/dense.h"

/* The covariance of Brownian motion, min(i, j): U is all ones, and the inverse tridiagonal. Scaling
 * rows and columns makes all entries differ. The lower triangle must not be read. */
static double scale(int i) {
    return 1 + 0.5 * sin(i);
}

static double *brownian(int n) {
    double *a = test_malloc(sizeof *a * n * n);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) a[i * n + j] = j < i ? NAN : (i + 1) * scale(i) * scale(j);
    return a;
}

static const int orders[] = {1, 2, 7, 31, 32, 33, 64, 77, 169};
enum { ORDERS = sizeof orders / sizeof *orders };

static void factors(void **state) {
    (void)state;
    for (int o = 0; o < ORDERS; o++) {
        int n = orders[o];
        double *a = brownian(n);
        assert_true(bh_cholesky(n, a));
        for (int i = 0; i < n * n; i++)
            assert_true(fabs(a[i] - (i % n < i / n ? 0 : scale(i % n))) < 1e-11);
        test_free(a);
    }
}

/* The second difference has the full inverse min(i, j) (n + 1 - max(i, j)) / (n + 1). */
static void inverses(void **state) {
    (void)state;
    for (int o = 0; o < ORDERS; o++) {
        int n = orders[o];
        double *a = test_malloc(sizeof *a * n * n);
        for (int i = 0; i < n * n; i++) {
            int row = i / n, column = i % n;
            a[i] = column < row ? NAN : (row + 1.0) * (n - column) / (n + 1);
        }
        assert_true(bh_invert_definite(n, a));
        for (int i = 0; i < n * n; i++) {
            int off = i / n - i % n;
            assert_true(fabs(a[i] - (off == 0 ? 2 : -(off * off == 1))) < 1e-11);
        }
        assert_true(bh_invert_definite(n, a));
        for (int i = 0; i < n; i++)
            for (int j = i; j < n; j++)
                assert_true(fabs(a[j * n + i] - (i + 1.0) * (n - j) / (n + 1)) < 1e-8);
        test_free(a);
    }
}

/* Linear elements on a string have sines for modes. */
static void check_string(int n) {
    double a[400] = {0}, b[400] = {0}, values[20], vectors[400];
    for (int i = 0; i < n; i++) {
        a[i * n + i] = 2, b[i * n + i] = 4;
        if (i + 1 < n) a[i * n + i + 1] = -1, b[i * n + i + 1] = 1;
    }
    assert_true(bh_eigenpairs(n, a, b, values, vectors));
    for (int m = 0; m < n; m++) {
        double angle = M_PI * (m + 1) / (n + 1), mass = 4 + 2 * cos(angle);
        assert_true(fabs(values[m] - (2 - 2 * cos(angle)) / mass) < 1e-14);
        double amplitude = copysign(sqrt(2 / mass / (n + 1)), vectors[m * n]);
        for (int j = 0; j < n; j++)
            assert_true(fabs(vectors[m * n + j] - amplitude * sin(angle * (j + 1))) < 1e-13);
    }
}

static void eigenpairs(void **state) {
    (void)state;
    for (int n = 1; n <= 20; n++) check_string(n);
}

/* The square of the second difference, shifted to either side of its least eigenvalue. */
static void bands(void **state) {
    (void)state;
    enum { N = 30 };
    double least = pow(2 - 2 * cos(M_PI / (N + 1)), 2), band[N][3];
    for (int side = -1; side <= 1; side += 2) {
        for (int i = 0; i < N; i++) {
            band[i][0] = 6 - (i == 0 || i == N - 1) - least * (1 + side * 1e-6);
            band[i][1] = -4, band[i][2] = 1;
        }
        assert_int_equal(bh_band_cholesky(N, 3, (double *)band), side < 0);
    }
}

static void refusals(void **state) {
    (void)state;
    double values[2], vectors[4];
    assert_false(bh_invert_definite(2, (double[]){1, 2, 2, 1}));
    assert_false(bh_cholesky(2, (double[]){1, NAN, NAN, 1}));
    assert_false(bh_eigenpairs(2, (double[]){1, 0, 0, 1}, (double[]){1, 1, 1, 1}, values, vectors));
    assert_false(
        bh_eigenpairs(2, (double[]){1, NAN, 0, 1}, (double[]){1, 0, 0, 1}, values, vectors));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(factors), cmocka_unit_test(inverses),
                                       cmocka_unit_test(eigenpairs), cmocka_unit_test(bands),
                                       cmocka_unit_test(refusals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
