/* A cycle meets the supports only to its own precision. The least change of the nodes around them
 * then meets them exactly. It leaves springs alone that are softer than a node. */
#include <math.h>
#include <string.h>

#include "mg/restraint/restraint.h"

void bh_prepare_confinement(System *system, Store *store) {
    Restraint *re = system->restraint;
    int m = re->supports;
    Lu *lu = &re->overlaps;
    *lu = bh_make_lu(store, m);
    if (store->exhausted) return;
    for (int i = 0; i < m; i++) {
        for (int j = 0; j < m; j++)
            lu->entry[i * m + j] = bh_overlap_of_points(&re->points, &system->matrix.mesh, i, j);
        lu->entry[i * m + i] += re->compliance[i] * re->scale * system->spectrum.typical;
        lu->unit[i] = 1 / sqrt(lu->entry[i * m + i]);
    }
    bh_factor_lu(lu);
}

/* Brings x to the targets, or to zero. `work` keeps the multiples of the rows of C that it took. */
static void move_to(System *system, const double *targets, Vector *x) {
    Restraint *re = system->restraint;
    bh_read_points(system, &re->points, x, re->work);
    for (int i = 0; targets && i < re->supports; i++) re->work[i] -= targets[i];
    bh_solve_lu(&re->overlaps, re->work);
    bh_add_at_points(system, &re->points, -1, re->work, x);
}

void bh_confine(System *system, Vector *x) {
    /* The second time for supports whose rows are nearly dependent. */
    for (int pass = 0; pass < 2; pass++) move_to(system, NULL, x);
}

void bh_add_spring_forces(System *system, const Vector *x, Vector *y) {
    Restraint *re = system->restraint;
    bh_read_points(system, &re->points, x, re->work);
    for (int i = 0; i < re->supports; i++)
        re->work[i] = re->compliance[i] > 0 ? re->work[i] / re->compliance[i] : 0;
    bh_add_at_points(system, &re->points, 1 / re->scale, re->work, y);
}

/* The forces right on the supports stay out of the cycle, whose rounding they would dominate. */
double bh_confined_cycle(System *system, Vector *load, Vector *z) {
    Restraint *re = system->restraint;
    int m = re->supports;
    double *direct = re->found, *targets = re->unmet, resultants[MOST_APART] = {0};
    move_to(system, NULL, load);
    for (int i = 0; i < m; i++) {
        direct[i] = re->scale * re->work[i];
        re->change[i] = -re->compliance[i] * direct[i];
    }
    bh_find_resultants(system, load, resultants);
    memcpy(re->change + m, resultants, re->motions * sizeof *resultants);
    bh_restrained_cycle(system, load, z);

    double sums[2], energy = 0;
    bh_system_dots(system, z, load, load, sums);
    for (int i = 0; i < m; i++) {
        double force = direct[i] + re->change[i];
        targets[i] = re->compliance[i] * force;
        energy += targets[i] * force;
    }
    for (int j = m; j < re->statics; j++)
        energy += re->bedding[j - m] * re->change[j] * re->change[j];
    bh_add_motions(system, re->change, z);
    for (int pass = 0; pass < 2; pass++) move_to(system, targets, z);
    return sums[0] + energy / re->scale;
}
