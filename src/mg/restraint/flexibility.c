/* Measures how the cycle answers forces on the supports, and factors the statics' equations. */
#include <math.h>
#include <string.h>

#include "mg/restraint/restraint.h"

/* A spring this much less compliant than the plate is rigid in double precision. */
static const double RIGID = 1e-14;

/* The share of S that stands in for a rigid support's compliance where that must not be zero. */
static const double GIVE = 1e-3;

static void measure_flexibility(System *system) {
    Restraint *re = system->restraint;
    int m = re->supports;
    for (int j = 0; j < m && !bh_team_poll(system->mg->team); j++) {
        for (int i = 0; i < m; i++) re->work[i] = i == j;
        system->mg->backend->zero(system->mg->device, &system->r);
        bh_add_at_points(system, &re->points, 1, re->work, &system->r);
        bh_balanced_cycle(system, &system->r, &re->z);
        bh_read_points(system, &re->points, &re->z, re->work);
        for (int i = 0; i < m; i++) re->flexibility[i * m + j] = re->work[i] / re->scale;
        if (re->compliance[j] < RIGID * re->flexibility[j * m + j]) re->compliance[j] = 0;
    }
}

/* Fills in [D + own S + mirrored S^T, -G; G^T, e]. */
static void pose(const Restraint *re, double own, double mirrored, Lu *lu) {
    int m = re->supports, n = re->statics;
    memset(lu->entry, 0, (size_t)n * n * sizeof *lu->entry);
    for (int i = 0; i < m; i++) {
        for (int j = 0; j < m; j++)
            lu->entry[i * n + j] =
                own * re->flexibility[i * m + j] + mirrored * re->flexibility[j * m + i];
        lu->entry[i * n + i] += re->compliance[i];
        lu->unit[i] = 1 / sqrt(lu->entry[i * n + i]);
    }
    for (int j = m; j < n; j++) {
        double stiffness = lu->entry[j * n + j] = re->bedding[j - m];
        for (int i = 0; i < m; i++) {
            double lever = lu->entry[j * n + i] = re->lever[i][j - m];
            lu->entry[i * n + j] = -lever;
            stiffness += lever * lever / lu->entry[i * n + i];
        }
        lu->unit[j] = 1 / sqrt(stiffness);
    }
}

/* Eliminates in the supports' order, until a pivot is too near the rounding of S. */
static int first_crowded(Restraint *re, Real real) {
    int m = re->supports, n = re->statics;
    pose(re, 1, 0, &re->equations);
    double *a = re->equations.entry;
    const double *unit = re->equations.unit;
    re->least_pivot = 1;
    for (int k = 0; k < m; k++) {
        double pivot = a[k * n + k] * unit[k] * unit[k];
        if (!(pivot > (real == FLOAT32 ? 1e-4 : 1e-10))) return k;
        re->least_pivot = fmin(re->least_pivot, pivot);
        for (int i = k + 1; i < m; i++) {
            double factor = a[i * n + k] / a[k * n + k];
            for (int j = k + 1; j < m; j++) a[i * n + j] -= factor * a[k * n + j];
        }
    }
    return -1;
}

static void soften(Restraint *re) {
    int m = re->supports;
    for (int i = 0; i < m; i++) re->compliance[i] += GIVE * fabs(re->flexibility[i * m + i]);
    re->least_pivot = GIVE;
}

/* The meshes are nested, so the motions' products with the result stay what they were. */
static void restrict_means(System *coarse) {
    System *fine = coarse - 1;
    Restraint *re = coarse->restraint;
    for (int j = 0; j < re->motions; j++) {
        bh_restrict_load(fine, &fine->restraint->mean[j]);
        bh_system_combine(coarse, (double)(coarse->level->scale / fine->level->scale), &coarse->q,
                          0, &re->mean[j]);
    }
}

int bh_measure_restraints(System *systems, int count) {
    for (int l = 0; l < count && systems->restraint; l++) {
        Restraint *re = systems[l].restraint;
        if (l > 0 && systems->matrix.mesh.varies) restrict_means(&systems[l]);
        measure_flexibility(&systems[l]);
        if (systems->mg->team->cancelled) break;
        int crowded = first_crowded(re, systems->mg->cycle.real);
        if (crowded >= 0 && l == 0) return crowded;
        if (crowded >= 0) soften(re);
        pose(re, 1, 0, &re->equations);
        bh_factor_lu(&re->equations);
        pose(re, GIVE / 2, GIVE / 2, &re->stiffness);
        bh_factor_lu(&re->stiffness);
    }
    return -1;
}
