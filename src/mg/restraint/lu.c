#include "mg/restraint/lu.h"

#include <math.h>

Lu bh_make_lu(Store *store, int n) {
    Lu lu = {.n = n};
    lu.entry = bh_store_host(store, (size_t)n * n, sizeof *lu.entry);
    lu.unit = bh_store_host(store, n, sizeof *lu.unit);
    lu.pivot = bh_store_host(store, n, sizeof *lu.pivot);
    return lu;
}

static void swap(double *one, double *other) {
    double kept = *one;
    *one = *other;
    *other = kept;
}

void bh_factor_lu(Lu *lu) {
    int n = lu->n;
    double *a = lu->entry;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) a[i * n + j] = a[i * n + j] * lu->unit[i] * lu->unit[j];
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++)
            if (fabs(a[i * n + k]) > fabs(a[best * n + k])) best = i;
        lu->pivot[k] = best;
        for (int j = 0; j < n; j++) swap(&a[k * n + j], &a[best * n + j]);
        for (int i = k + 1; i < n; i++) {
            double factor = a[i * n + k] /= a[k * n + k];
            for (int j = k + 1; j < n; j++) a[i * n + j] -= factor * a[k * n + j];
        }
    }
}

void bh_solve_lu(const Lu *lu, double *values) {
    int n = lu->n;
    const double *a = lu->entry;
    for (int i = 0; i < n; i++) values[i] *= lu->unit[i];
    for (int i = 0; i < n; i++) swap(&values[i], &values[lu->pivot[i]]);
    for (int i = 0; i < n; i++)
        for (int j = 0; j < i; j++) values[i] -= a[i * n + j] * values[j];
    for (int i = n - 1; i >= 0; i--) {
        for (int j = i + 1; j < n; j++) values[i] -= a[i * n + j] * values[j];
        values[i] /= a[i * n + i];
    }
    for (int i = 0; i < n; i++) values[i] *= lu->unit[i];
}
