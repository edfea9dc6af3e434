#include "mg/ritz.h"

#include <math.h>
#include <string.h>

#include "fem/dense.h"

/* The share of a vector's energy that must be new. Less would magnify the products' rounding. */
static const double LEAST_NOVELTY = 1e-8;

Ritz bh_make_ritz(Store *store, int room) {
    Ritz ritz = {.room = room};
    double **squares[] = {&ritz.a,       &ritz.g,       &ritz.weights, &ritz.work[0],
                          &ritz.work[1], &ritz.work[2], &ritz.work[3]};
    for (size_t s = 0; s < sizeof squares / sizeof *squares; s++)
        *squares[s] = bh_store_host(store, (size_t)room * room, sizeof(double));
    ritz.values = bh_store_host(store, room, sizeof *ritz.values);
    ritz.kept = bh_store_host(store, room, sizeof *ritz.kept);
    return ritz;
}

/* Cholesky's method, which passes over the vectors that add nothing. Returns how many it keeps. */
static int keep_independent(Ritz *ritz, int n) {
    long room = ritz->room;
    int kept = 0;
    for (int j = 0; j < n; j++) {
        double *row = ritz->work[0] + kept * room, energy = ritz->a[j * room + j], rest = energy;
        for (int i = 0; i < kept; i++) {
            const double *earlier = ritz->work[0] + i * room;
            row[i] = ritz->a[ritz->kept[i] * room + j];
            for (int k = 0; k < i; k++) row[i] -= row[k] * earlier[k];
            row[i] /= earlier[i];
            rest -= row[i] * row[i];
        }
        if (!(rest > LEAST_NOVELTY * fabs(energy))) continue;
        row[kept] = sqrt(rest);
        ritz->kept[kept++] = j;
    }
    return kept;
}

bool bh_find_ritz_pairs(Ritz *ritz, int n, int count) {
    long room = ritz->room, kept = keep_independent(ritz, n);
    if (kept < count) return false;
    double *a = ritz->work[0], *g = ritz->work[1], *values = ritz->work[2],
           *vectors = ritz->work[3];
    for (long i = 0; i < kept; i++)
        for (long j = i; j < kept; j++) {
            a[i * kept + j] = ritz->a[ritz->kept[i] * room + ritz->kept[j]];
            g[i * kept + j] = -ritz->g[ritz->kept[i] * room + ritz->kept[j]];
        }
    if (!bh_eigenpairs((int)kept, g, a, values, vectors)) return false;
    memset(ritz->weights, 0, count * room * sizeof *ritz->weights);
    for (long j = 0; j < count; j++) {
        ritz->values[j] = -values[j];
        for (long i = 0; i < kept; i++)
            ritz->weights[j * room + ritz->kept[i]] = vectors[j * kept + i];
    }
    return true;
}
