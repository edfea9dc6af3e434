/* The cycle on a restrained plate. It has a small foundation of its own, under which a load with a
 * resultant would move the plate far more than it bends. So it only sees balanced loads. */
#include <math.h>

#include "mg/restraint/restraint.h"

static void find_products(System *system, const Vector *x, const Vector tests[],
                          double products[MOST_APART]) {
    int count = system->restraint->motions;
    for (int j = 0; j < count; j += 2) {
        double sums[2];
        bh_system_dots(system, x, &tests[j], &tests[j + 1 < count ? j + 1 : j], sums);
        products[j] = sums[0];
        if (j + 1 < count) products[j + 1] = sums[1];
    }
}

/* x -= parts (tests^T x) */
static void project(System *system, const Vector tests[], const Vector parts[], Vector *x) {
    double products[MOST_APART] = {0};
    find_products(system, x, tests, products);
    for (int j = 0; j < system->restraint->motions; j++)
        bh_system_combine(system, -products[j], &parts[j], 1, x);
}

void bh_remove_motions(System *system, Vector *x) {
    project(system, system->restraint->mean, system->restraint->shape, x);
}

void bh_add_motions(System *system, const double *statics, Vector *x) {
    const Restraint *re = system->restraint;
    for (int j = 0; j < re->motions; j++)
        bh_system_combine(system, statics[re->supports + j], &re->shape[j], 1, x);
}

void bh_find_resultants(System *system, const Vector *load, double resultants[MOST_APART]) {
    find_products(system, load, system->restraint->shape, resultants);
    for (int j = 0; j < system->restraint->motions; j++) resultants[j] *= system->restraint->scale;
}

static void balanced_cycle(System *system, Shape shape, Vector *load, Vector *z) {
    const Restraint *re = system->restraint;
    double before = bh_system_squared_norm(system, load), after = before;
    /* Of a load that is nearly all resultant, one projection leaves rounding that is not balanced.
     */
    for (int pass = 0; re->motions > 0 && pass < 3 && (pass == 0 || after < 1e-8 * before);
         pass++) {
        before = after;
        project(system, re->shape, re->mean, load);
        after = bh_system_squared_norm(system, load);
    }
    if (!isnormal(after)) {
        bh_system_combine(system, after, load, 0, z);
        return;
    }
    double scale = ldexp(1, -ilogb(after) / 2);
    bh_system_combine(system, scale, load, 0, &system->level->b);
    bh_shaped_cycle(system->mg, system->level, shape);
    bh_system_combine(system, 1 / scale, &system->level->x, 0, z);
    bh_remove_motions(system, z);
}

void bh_balanced_cycle(System *system, Vector *load, Vector *z) {
    balanced_cycle(system, system->mg->cycle.shape, load, z);
}

/* The motions can be so large that the rounding of their bending would hide the foundation. */
void bh_product_with_motions(System *system, Vector *x, Vector *y) {
    const Restraint *re = system->restraint;
    double amounts[MOST_APART] = {0};
    find_products(system, x, re->mean, amounts);
    bh_remove_motions(system, x);
    bh_system_apply(system, x, NULL, y);
    project(system, re->shape, re->mean, y);
    for (int j = 0; j < re->motions; j++)
        bh_system_combine(system, re->bedding[j] / re->scale * amounts[j], &re->mean[j], 1, y);
}

void bh_cycle_with_motions(System *system, Shape shape, Vector *load, Vector *z) {
    const Restraint *re = system->restraint;
    double amounts[MOST_APART] = {0};
    bh_find_resultants(system, load, amounts);
    for (int j = 0; j < re->motions; j++) amounts[j] /= re->bedding[j];
    balanced_cycle(system, shape, load, z);
    bh_add_motions(system, amounts, z);
}

/* Storing V C^T would take a vector per support, so the reactions get a second cycle. */
void bh_restrained_cycle(System *system, Vector *load, Vector *z) {
    Restraint *re = system->restraint;
    int m = re->supports;
    bh_balanced_cycle(system, load, z);
    bh_read_points(system, &re->points, z, re->aim);
    for (int i = 0; i < m; i++) re->change[i] += re->aim[i];
    bh_solve_lu(&re->equations, re->change);
    if (m == 0) return;
    for (int i = 0; i < m; i++)
        for (int j = 0; j < m; j++) re->aim[i] -= re->flexibility[i * m + j] * re->change[j];
    bh_add_at_points(system, &re->points, -1 / re->scale, re->change, load);
    bh_balanced_cycle(system, load, z);
}
