#include "api/results/load_tree.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { FEW_LOADS = 32, LEAF_LOADS = 4, SPREADS_AWAY = 3, KEYS = 5 };

static double key_of(const SmallLoad *load, int key) {
    if (key < 3) return load->own.centre[key];
    return key == 3 ? load->own.radius : load->own.force;
}

static int compare_from(int first_key, const SmallLoad *first, const SmallLoad *second) {
    for (int n = 0; n < KEYS; n++) {
        double a = key_of(first, (first_key + n) % KEYS),
               b = key_of(second, (first_key + n) % KEYS);
        if (a != b) return a < b ? -1 : 1;
    }
    return 0;
}

static int by_x(const void *first, const void *second) {
    return compare_from(0, first, second);
}

static int by_y(const void *first, const void *second) {
    return compare_from(1, first, second);
}

static int by_z(const void *first, const void *second) {
    return compare_from(2, first, second);
}

static int by_radius(const void *first, const void *second) {
    return compare_from(3, first, second);
}

static void sort_along_widest(SmallLoad *loads, int64_t count) {
    static int (*const order[])(const void *, const void *) = {by_x, by_y, by_z, by_radius};
    double width[KEYS - 1];
    int widest = 0;
    for (int key = 0; key < KEYS - 1; key++) {
        double least = INFINITY, most = -INFINITY;
        for (int64_t n = 0; n < count; n++) {
            double value = key_of(loads + n, key);
            least = value < least ? value : least;
            most = value > most ? value : most;
        }
        width[key] = most - least;
        if (width[key] > width[widest]) widest = key;
    }
    qsort(loads, (size_t)count, sizeof *loads, order[widest]);
}

static double distance(const double a[3], const double b[3]) {
    double x = a[0] - b[0], y = a[1] - b[1], z = a[2] - b[2];
    return sqrt(x * x + y * y + z * z);
}

/* A running mean, which is exact for loads at one place. */
static Lump lump_together(const SmallLoad *loads, int64_t count) {
    Lump all = loads->own;
    for (int64_t n = 1; n < count; n++) {
        const Lump *one = &loads[n].own;
        all.force += one->force;
        double share = all.force > 0 ? one->force / all.force : 0;
        for (int a = 0; a < 3; a++) all.centre[a] += share * (one->centre[a] - all.centre[a]);
        all.radius += share * (one->radius - all.radius);
    }
    return all;
}

static void grow(SmallLoad *loads, int64_t count) {
    if (count <= LEAF_LOADS) return;
    sort_along_widest(loads, count);
    int64_t half = count / 2;
    grow(loads, half);
    grow(loads + half, count - half);
    Lump all = lump_together(loads, count);
    double spread = 0;
    for (int64_t n = 0; n < count; n++) {
        const Lump *one = &loads[n].own;
        spread = fmax(spread, distance(one->centre, all.centre) + fabs(one->radius - all.radius));
    }
    loads[half].cluster = all;
    loads[half].spread = spread;
}

void bh_grow_load_tree(SmallLoad *loads, int64_t count) {
    if (count > FEW_LOADS) grow(loads, count);
}

static double seen_at(const Lump *lump, const Influence *influence) {
    double r = distance(lump->centre, influence->point);
    double least = DBL_EPSILON * influence->reach; /* which keeps a logarithm finite */
    r = r > lump->radius ? r : lump->radius;
    return r > least ? r : least;
}

static double of_lump(const Lump *lump, double r, const Influence *influence) {
    return r < influence->reach ? lump->force * influence->per_force(r, influence) : 0;
}

static double sum_each(const SmallLoad *loads, int64_t count, const Influence *influence) {
    double sum = 0;
    for (int64_t n = 0; n < count; n++)
        sum += of_lump(&loads[n].own, seen_at(&loads[n].own, influence), influence);
    return sum;
}

static double sum_tree(const SmallLoad *loads, int64_t count, const Influence *influence) {
    if (count <= LEAF_LOADS) return sum_each(loads, count, influence);
    int64_t half = count / 2;
    const SmallLoad *middle = loads + half;
    double r = seen_at(&middle->cluster, influence);
    if (r - middle->spread >= influence->reach) return 0;
    /* Across the end of the reach the centre says little of the loads inside. */
    double away = fabs(r - influence->reach) < middle->spread ? 2 * SPREADS_AWAY : SPREADS_AWAY;
    if (r >= away * middle->spread) return of_lump(&middle->cluster, r, influence);
    return sum_tree(loads, half, influence) + sum_tree(middle, count - half, influence);
}

double bh_sum_influence(const SmallLoad *loads, int64_t count, const Influence *influence) {
    return (count > FEW_LOADS ? sum_tree : sum_each)(loads, count, influence);
}
