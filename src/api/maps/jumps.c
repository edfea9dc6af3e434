#include "api/maps/jumps.h"

#include <float.h>
#include <math.h>

/* Of the function's size: less is no jump. Of the box: so far must a straight jump run. */
static const double LEAST_JUMP = 1e-6, LEAST_RUN = 3e-5;

typedef struct {
    JumpSearch *search;
    int axis;
    double across;
} Walk;

static void evaluate(Walk walk, const double *x, int count, double *values) {
    bh_grid grid = {.count = {1, 1, 1}, .x = {&walk.across, &walk.across, &(double){0}}};
    grid.count[walk.axis] = count;
    grid.x[walk.axis] = x;
    bh_evaluate_into(walk.search->function, &grid, values);
}

static double value_at(Walk walk, double x) {
    double value;
    evaluate(walk, &x, 1, &value);
    return value;
}

static void sample(Walk walk, int steps) {
    JumpSearch *search = walk.search;
    double low = search->options->origin[walk.axis], size = search->options->size[walk.axis];
    for (int n = 0; n <= steps; n++) search->x[n] = low + size * n / steps;
    evaluate(walk, search->x, steps + 1, search->values);
}

static double resolution(Walk walk) {
    const bh_options *box = walk.search->options;
    return 1e-13 * box->size[walk.axis] +
           8 * DBL_EPSILON * (fabs(box->origin[walk.axis]) + box->size[walk.axis]);
}

static bool is_on_plate(Walk walk, double x) {
    const bh_options *plate = walk.search->options;
    int a = walk.axis;
    double margin = resolution(walk) + 1e-9 * plate->size[a];
    for (int64_t n = 0; n < plate->opening_count; n++) {
        const bh_opening *cut = plate->openings + n;
        if (x > cut->from[a] - margin && x < cut->to[a] + margin && walk.across >= cut->from[!a] &&
            walk.across <= cut->to[!a])
            return false;
    }
    return x > plate->origin[a] + margin && x < plate->origin[a] + plate->size[a] - margin;
}

static void sight(Walk walk, double x, Sighting *sighting) {
    if (sighting->is_found || !is_on_plate(walk, x)) return;
    sighting->is_found = true;
    sighting->point[walk.axis] = x;
    sighting->point[!walk.axis] = walk.across;
}

/* Narrows the interval down to a jump, or returns false if the change in it is gradual. */
static bool bisect(Walk walk, double x[2], double values[2]) {
    double change = fabs(values[1] - values[0]);
    while (x[1] - x[0] > resolution(walk) / 4) {
        double middle = (x[0] + x[1]) / 2, value = value_at(walk, middle);
        int replaced = fabs(value - values[0]) > fabs(value - values[1]);
        x[replaced] = middle;
        values[replaced] = value;
        if (!(fabs(values[1] - values[0]) > change / 8)) return false;
    }
    return true;
}

/* The number with the fewest decimals near x, which is what the formula's author wrote. */
static double shortest_near(double x, double reach) {
    for (int decimals = 0; decimals <= 22; decimals++) {
        double scale = pow(10, decimals), rounded = round(x * scale) / scale;
        if (fabs(rounded - x) <= reach) return rounded;
    }
    return x;
}

static bool is_straight(Walk walk, double x, double jump) {
    const bh_options *box = walk.search->options;
    double low = box->origin[!walk.axis], size = box->size[!walk.axis], reach = resolution(walk);
    for (int side = -1; side <= 1; side += 2) {
        Walk beside = walk;
        beside.across += side * LEAST_RUN * size;
        if (beside.across > low && beside.across < low + size &&
            fabs(value_at(beside, x + reach) - value_at(beside, x - reach)) > jump / 2)
            return true;
    }
    return false;
}

static void record(Walk walk, double x, double jump) {
    JumpSearch *search = walk.search;
    double *known = search->straight[walk.axis], reach = resolution(walk);
    int *count = &search->count[walk.axis];
    if (!is_on_plate(walk, x)) return;
    for (int n = 0; n < *count; n++)
        if (fabs(known[n] - x) <= 4 * reach) return;
    if (*count < MOST_JUMPS && is_straight(walk, x, jump))
        known[(*count)++] = shortest_near(x, reach);
    else
        sight(walk, x, &search->stray_jump);
}

void bh_look_for_jumps(JumpSearch *search, int axis, double across, int steps) {
    Walk walk = {search, axis, across};
    sample(walk, steps);
    const double *f = search->values;
    for (int n = 0; n < steps; n++) {
        double change = fabs(f[n + 1] - f[n]);
        double before = n > 0 ? fabs(f[n] - f[n - 1]) : INFINITY;
        double after = n + 1 < steps ? fabs(f[n + 2] - f[n + 1]) : INFINITY;
        if (!(change > 2 * fmin(before, after) + LEAST_JUMP * fabs(f[n]))) continue;
        double x[] = {search->x[n], search->x[n + 1]}, values[] = {f[n], f[n + 1]};
        if (bisect(walk, x, values)) record(walk, x[0], fabs(values[1] - values[0]));
    }
}

void bh_look_for_peaks(JumpSearch *search, int axis, double across, int steps,
                       const bh_lines *lines) {
    Walk walk = {search, axis, across};
    sample(walk, steps);
    const double *f = search->values, *x = search->x, *breaks = bh_lines_breaks(lines);
    double margin = 4 * resolution(walk), largest = 0;
    for (int n = 0; n <= steps; n++) largest = fmax(largest, f[n]);
    int first = 0;
    for (int64_t cell = 0; cell < bh_lines_cells(lines); cell++) {
        while (first < steps && x[first] < breaks[cell] + margin) first++;
        int last = first;
        while (last < steps && x[last + 1] < breaks[cell + 1] - margin) last++;
        double high = fmax(f[first], f[last]), low = fmin(f[first], f[last]);
        for (int n = first + 1; n < last; n++)
            if ((f[n] > search->contrast * high || f[n] < low / search->contrast) &&
                fabs(f[n] - low) > 0.01 * largest)
                sight(walk, x[n], &search->narrow_peak);
    }
}
