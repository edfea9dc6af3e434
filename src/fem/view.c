#include "fem/view.h"

#include <math.h>

enum { SIDE = LATTICE_STEPS + 1, WIDE_STEPS = 2 * LATTICE_STEPS, WIDE_SIDE = WIDE_STEPS + 1 };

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

/* A line's total variation, that without its two outer steps, and what is there and back again. */
typedef struct {
    double variation, inner, bump;
} Profile;

static Profile profile_of(const double *f, int step, int steps) {
    double inner = 0;
    for (int i = 1; i + 1 < steps; i++) inner += fabs(f[(i + 1) * step] - f[i * step]);
    double last = f[steps * step];
    double variation = inner + fabs(f[step] - f[0]) + fabs(last - f[(steps - 1) * step]);
    return (Profile){variation, inner, variation - fabs(last - f[0])};
}

/* All lines in one direction. The flags say that a bump, or any step, is gone on the next line. */
typedef struct {
    double variation;
    bool bump_ends, step_ends;
} Scan;

static void compare_lines(Profile one, Profile next, double roughness, Scan *scan) {
    const Profile *more = one.variation > next.variation ? &one : &next;
    const Profile *less = more == &one ? &next : &one;
    double notable = 3 * less->variation + roughness / 100;
    scan->bump_ends |= more->bump > notable;
    scan->step_ends |= more->inner > notable;
}

static Scan scan_lines(const LatticeValues *lattice, int a, double roughness) {
    const int *count = lattice->count, stride[3] = {1, count[0], count[0] * count[1]};
    int b = a == 0, c = 3 - a - b;
    Profile line[WIDE_SIDE][WIDE_SIDE];
    Scan scan = {0};
    for (int j = 0; j < count[c]; j++) {
        for (int i = 0; i < count[b]; i++) {
            line[j][i] = profile_of(lattice->values + i * stride[b] + j * stride[c], stride[a],
                                    count[a] - 1);
            scan.variation += line[j][i].variation;
            if (i > 0) compare_lines(line[j][i], line[j][i - 1], roughness, &scan);
            if (j > 0) compare_lines(line[j][i], line[j - 1][i], roughness, &scan);
        }
    }
    return scan;
}

/* The margins differ a little, so that no point has a round coordinate. */
static UnitBox surroundings(UnitBox window, double margin) {
    FOR_AXES (a) {
        double width = window.hi[a] - window.lo[a];
        window.lo[a] -= (margin - 0.0183) * width;
        window.hi[a] += (margin + 0.0183) * width;
    }
    return window;
}

/* A sharp tip is thick enough to be seen only further off. It matters in the widest windows, and in
 * 3D only if the feature is small. */
static bool has_tip_further_off(const Survey *survey, UnitBox window) {
    bool is_solid = survey->field.dim == 3;
    if (width_of(window) < survey->zone / (is_solid ? 8 : 16)) return false;
    if (survey->rough_zones > (is_solid ? 200 : survey->zones / 4)) return false;
    double values[WIDE_SIDE * WIDE_SIDE * WIDE_SIDE], roughness = 0;
    LatticeValues lattice =
        bh_sample_lattice(&survey->field, surroundings(window, 0.75), WIDE_STEPS, values);
    for (int block = 0; block < 8; block++) {
        int first[3];
        FOR_AXES (a) first[a] = (block >> a & 1) * (lattice.count[a] / 2);
        Texture texture = bh_texture(&lattice, first);
        if (is_rough(texture, survey->typical)) roughness = fmax(roughness, texture.roughness);
    }
    FOR_AXES (a)
        if (roughness > 0 && survey->field.spans[a] && scan_lines(&lattice, a, roughness).bump_ends)
            return true;
    return false;
}

/* A feature next door may reach in between the points, hence the surroundings. */
static View view_closely(const Survey *survey, UnitBox window) {
    double values[SIDE * SIDE * SIDE];
    LatticeValues lattice =
        bh_sample_lattice(&survey->field, surroundings(window, 0.25), LATTICE_STEPS, values);
    Texture texture = bh_texture(&lattice, (int[3]){0});
    View view = {is_rough(texture, survey->typical), .magnitude = texture.magnitude};
    if (!view.is_rough) return view;
    view.height = range_of(&lattice);
    Scan across = {.variation = -1};
    FOR_AXES (a) {
        if (!survey->field.spans[a]) continue;
        Scan scan = scan_lines(&lattice, a, texture.roughness);
        view.has_tip |= scan.bump_ends;
        if (scan.variation > across.variation) across = scan, view.across = a;
    }
    /* A flat jump moves by at most a step between the lines that cross it most squarely. */
    view.has_tip |= across.step_ends;
    return view;
}

View bh_view_window(const Survey *survey, UnitBox window) {
    View view = view_closely(survey, window);
    view.has_tip = view.has_tip || has_tip_further_off(survey, window);
    return view;
}
