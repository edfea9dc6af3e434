#include "api/shapes/band.h"

#include <string.h>

#include "fem/simd.h"

static wide knot(const Profile *profile, int64_t i) {
    return profile->start + i * profile->step;
}

Range bh_profile_values(const Profile *profile, Interval interval) {
    Range steps = {0, profile->count - profile->linear};
    Range met = {clamped_index((interval.lo - profile->start) / profile->step, steps),
                 clamped_index(ceill((interval.hi - profile->start) / profile->step), steps)};
    if (met.lo < met.hi) met.hi += profile->linear;
    return range_intersect(met, profile->used);
}

Interval bh_profile_support(const Profile *profile) {
    return (Interval){knot(profile, profile->used.lo - profile->linear),
                      knot(profile, profile->used.hi)};
}

/* Over the step after knot i, of a density that goes from `first` to `last`. */
static void integrate_step(const Lagrange *basis, const Profile *profile, Interval cell, int64_t i,
                           wide first, wide last, double entry[MAX_NODES]) {
    Interval step = {knot(profile, i), knot(profile, i + 1)}, part = interval_intersect(step, cell);
    wide slope = (last - first) / profile->step;
    bh_lagrange_integrate(basis, cell, part, first + slope * (part.lo - step.lo),
                          first + slope * (part.hi - step.lo), entry);
}

static void fill_entry(const Lagrange *basis, const Profile *profile, Interval cell, int64_t i,
                       wide factor, double entry[MAX_NODES]) {
    memset(entry, 0, MAX_NODES * sizeof *entry);
    if (!profile->linear) {
        integrate_step(basis, profile, cell, i, factor, factor, entry);
        return;
    }
    if (i > 0) integrate_step(basis, profile, cell, i - 1, 0, factor, entry);
    if (i + 1 < profile->count) integrate_step(basis, profile, cell, i, factor, 0, entry);
}

bool bh_band_fill(Band *band, const Lagrange *basis, const Profile *profile, Range cells,
                  Range values, wide factor) {
    band->values = values;
    band->cells = (Range){cells.lo, cells.lo};
    int entries = 0;
    for (int64_t c = cells.lo; c < cells.hi; c++) {
        Interval cell = ruler_cell(&profile->ruler, c);
        Range met = range_intersect(bh_profile_values(profile, cell), values);
        if (met.lo >= met.hi) met = (Range){values.lo, values.lo};
        if (entries == 0) band->cells.lo = c;
        if (met.lo < met.hi) band->cells.hi = c + 1;
        band->of_cell[c - band->cells.lo].first = (int16_t)(met.lo - values.lo);
        band->of_cell[c - band->cells.lo].count = (int16_t)(met.hi - met.lo);
        for (int64_t i = met.lo; i < met.hi; i++)
            fill_entry(basis, profile, cell, i, factor, band->entries[entries++]);
    }
    return entries > 0;
}

/* The lanes are a cell's nodes. */
WIDEST_SIMD static void apply_to_row(const Band *band, const double *in, double *out) {
    const double *entry = band->entries[0];
    out[0] = 0;
    for (int64_t c = 0; c < band->cells.hi - band->cells.lo; c++, out += band->stride) {
        const double *values = in + band->of_cell[c].first;
        double sums[MAX_NODES] = {0};
        for (int i = 0; i < band->of_cell[c].count; i++, entry += MAX_NODES) {
#pragma omp simd
            for (int j = 0; j < MAX_NODES; j++) sums[j] += entry[j] * values[i];
        }
        if (band->shared) out[0] += sums[0];
        for (int j = band->shared; j < band->stride + band->shared; j++) out[j] = sums[j];
    }
}

INLINED void add_multiple(int64_t count, double factor, const double *in, bool first, double *out) {
    if (first) {
#pragma omp simd
        for (int64_t x = 0; x < count; x++) out[x] = factor * in[x];
        return;
    }
#pragma omp simd
    for (int64_t x = 0; x < count; x++) out[x] += factor * in[x];
}

/* The lanes lie along the rows. */
WIDEST_SIMD static void apply_across_rows(const Band *band, int64_t row, const double *in,
                                          double *out) {
    const double *entry = band->entries[0];
    memset(out, 0, row * sizeof *out);
    for (int64_t c = 0; c < band->cells.hi - band->cells.lo; c++, out += band->stride * row) {
        const double *values = in + band->of_cell[c].first * row;
        if (band->of_cell[c].count == 0)
            memset(out + band->shared * row, 0, band->stride * row * sizeof *out);
        for (int i = 0; i < band->of_cell[c].count; i++, entry += MAX_NODES)
            for (int j = 0; j < band->stride + band->shared; j++)
                add_multiple(row, entry[j], values + i * row, i == 0 && j >= band->shared,
                             out + j * row);
    }
}

void bh_band_apply(const Band *band, int64_t outer, int64_t inner, const double *in, double *out) {
    int64_t values = band->values.hi - band->values.lo;
    int64_t nodes = (band->cells.hi - band->cells.lo) * band->stride + band->shared;
    for (int64_t n = 0; n < outer; n++, in += values * inner, out += nodes * inner) {
        if (inner == 1)
            apply_to_row(band, in, out);
        else
            apply_across_rows(band, inner, in, out);
    }
}
