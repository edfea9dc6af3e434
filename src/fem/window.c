#include "fem/window.h"

#include <math.h>

#include "base/error.h"

enum { SIDE = LATTICE_STEPS + 1 };

/* Of the inner points, since the outer ones may lie on a singularity at the boundary. */
static double range_of(const LatticeValues *lattice) {
    const int *count = lattice->count;
    double least = INFINITY, most = -INFINITY;
    for (int z = count[2] > 1; z < count[2] - (count[2] > 1); z++) {
        for (int y = count[1] > 1; y < count[1] - (count[1] > 1); y++) {
            for (int x = count[0] > 1; x < count[0] - (count[0] > 1); x++) {
                double value = lattice->values[x + count[0] * (y + count[1] * z)];
                least = value < least ? value : least;
                most = value > most ? value : most;
            }
        }
    }
    return isfinite(most - least) ? most - least : 0;
}

/* Along one line: the total variation, and how much of it is there and back again. */
typedef struct {
    double variation, bump;
} Profile;

static Profile profile_of(const double *f, int step) {
    double variation = 0;
    for (int i = 0; i < LATTICE_STEPS; i++) variation += fabs(f[(i + 1) * step] - f[i * step]);
    return (Profile){variation, variation - fabs(f[LATTICE_STEPS * step] - f[0])};
}

/* One line crosses a feature, and the next finds little. */
static bool ends_between(Profile one, Profile next, double roughness) {
    return fabs(one.bump - next.bump) > fmax(roughness / 100, 3 * fmin(one.bump, next.bump)) &&
           fmax(one.bump, next.bump) > 3 * fmin(one.variation, next.variation);
}

/* Returns the variation of all lines in one direction. */
static double scan_lines(const LatticeValues *lattice, int a, double roughness, bool *has_tip) {
    const int *count = lattice->count, stride[3] = {1, count[0], count[0] * count[1]};
    int b = a == 0, c = 3 - a - b;
    Profile line[SIDE][SIDE];
    double variation = 0;
    for (int j = 0; j < count[c]; j++) {
        for (int i = 0; i < count[b]; i++) {
            line[j][i] = profile_of(lattice->values + i * stride[b] + j * stride[c], stride[a]);
            variation += line[j][i].variation;
            *has_tip |= i > 0 && ends_between(line[j][i], line[j][i - 1], roughness);
            *has_tip |= j > 0 && ends_between(line[j][i], line[j - 1][i], roughness);
        }
    }
    return variation;
}

/* A feature next door may reach in between the points, hence the surroundings. The margins differ
 * so that no point has a round coordinate. */
View bh_view_window(const Survey *survey, UnitBox window) {
    FOR_AXES (a) {
        double width = window.hi[a] - window.lo[a];
        window.lo[a] -= 0.2317 * width;
        window.hi[a] += 0.2683 * width;
    }
    double values[SIDE * SIDE * SIDE], most = -1;
    LatticeValues lattice = bh_sample_lattice(&survey->field, window, LATTICE_STEPS, values);
    Texture texture = bh_texture(&lattice, (int[3]){0});
    View view = {is_rough(texture, survey->typical), .magnitude = texture.magnitude};
    if (!view.is_rough) return view;
    view.height = range_of(&lattice);
    FOR_AXES (a) {
        if (!survey->field.spans[a]) continue;
        double variation = scan_lines(&lattice, a, texture.roughness, &view.has_tip);
        if (variation > most) most = variation, view.across = a;
    }
    return view;
}

/* Surfaces are dear, so in 3D the accuracy is only what the whole integral needs. This is the
 * integral of |f| per rough zone, in units of the feature's height. */
static double bulk_per_zone(const Survey *survey, View view) {
    if (survey->field.dim < 3 || view.height == 0) return 0;
    return survey->typical / (survey->rough_zones * view.height);
}

static double tolerance_for(const Survey *survey, View view) {
    if (!view.is_rough) return INFINITY;
    double share = 1e-5 * fmin(1 + 4 * bulk_per_zone(survey, view) * survey->zones, 300);
    return share * view.height + 1e-7 * (view.magnitude + survey->typical);
}

/* What can hide in a narrower window is below 1e-5 of the smallest feature that counts. */
static double narrowest(const Survey *survey, View view) {
    double of_smallest = survey->field.mesh.dim == 2 ? 4e-5 : 5e-4;
    return fmax(of_smallest, cbrt(2e-3 * bulk_per_zone(survey, view)));
}

/* Tips are closed in on while more than `reserve` of the budget is left. */
static bh_status close_in(const Survey *survey, AdaptiveJob job, View view, double reserve,
                          CellIntegrals *integrals, bh_error *error) {
    const UnitBox whole = job.part;
    double width = 0;
    FOR_AXES (a) width = fmax(width, whole.hi[a] - whole.lo[a]);
    if (!view.has_tip || width <= narrowest(survey, view) || integrals->budget < reserve) {
        job.innermost = view.across;
        job.tolerance = tolerance_for(survey, view);
        return bh_integrate_adaptively(&job, integrals, error);
    }
    int halved = 0; /* one bit per direction */
    FOR_AXES (a) halved |= (whole.hi[a] - whole.lo[a] > width / 2) << a;
    for (int upper = 0; upper < 8; upper++) {
        if (upper & ~halved) continue;
        job.part = whole;
        FOR_AXES (a) {
            double *moved = upper >> a & 1 ? job.part.lo : job.part.hi;
            if (halved >> a & 1) moved[a] = (whole.lo[a] + whole.hi[a]) / 2;
        }
        integrals->budget -= pow(SIDE, survey->field.dim);
        BH_TRY(close_in(survey, job, bh_view_window(survey, job.part), reserve, integrals, error));
    }
    return BH_OK;
}

bh_status bh_integrate_window(const Survey *survey, AdaptiveJob job, View view,
                              CellIntegrals *integrals, bh_error *error) {
    return close_in(survey, job, view, integrals->budget / 2, integrals, error);
}
