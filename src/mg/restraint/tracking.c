/* G a and D f can be far larger than x. What the statics leave unmet is therefore carried along by
 * their changes, like CG's residual, and its rounding does not return in every step. */
#include <float.h>
#include <math.h>
#include <string.h>

#include "mg/restraint/restraint.h"

static void account_for(Restraint *re, const double *statics) {
    int m = re->supports;
    for (int i = 0; i < m; i++) {
        re->unmet[i] -= re->compliance[i] * statics[i];
        for (int j = 0; j < re->motions; j++) {
            re->unmet[i] += re->lever[i][j] * statics[m + j];
            re->unmet[m + j] -= re->lever[i][j] * statics[i];
        }
    }
    for (int j = m; j < re->statics; j++) re->unmet[j] -= re->bedding[j - m] * statics[j];
}

void bh_forget_reactions(System *system) {
    Restraint *re = system->restraint;
    memset(re->found, 0, re->statics * sizeof *re->found);
}

void bh_refresh_statics(System *system) {
    Restraint *re = system->restraint;
    double resultants[MOST_APART] = {0};
    bh_find_resultants(system, &system->b, resultants);
    memset(re->unmet, 0, re->supports * sizeof *re->unmet);
    memcpy(re->unmet + re->supports, resultants, re->motions * sizeof *resultants);
    account_for(re, re->found);
}

void bh_begin_statics(System *system, bool x_is_zero) {
    Restraint *re = system->restraint;
    if (!x_is_zero) bh_remove_motions(system, &system->x);
    memset(re->of_p, 0, re->statics * sizeof *re->of_p);
    memset(re->pull, 0, re->statics * sizeof *re->pull);
}

void bh_subtract_reactions(System *system, Vector *load) {
    Restraint *re = system->restraint;
    bh_add_at_points(system, &re->points, -1 / re->scale, re->found, load);
}

void bh_correct_with_statics(System *system) {
    Restraint *re = system->restraint;
    bh_read_points_and_faces(system, &re->points, &system->x, re->change);
    for (int i = 0; i < re->statics; i++)
        re->change[i] = re->unmet[i] + (i < re->supports ? re->change[i] : 0);
    bh_restrained_cycle(system, &system->r, &re->z);
    for (int i = 0; i < re->statics; i++) re->found[i] += re->change[i];
    account_for(re, re->change);
}

/* The most that one reaction alone would bend the plate. A load right on the supports leaves no
 * other measure of the deflection. */
static double bending_by_reactions(const Restraint *re) {
    double largest = 0;
    for (int i = 0; i < re->supports; i++)
        largest = fmax(largest, fabs(re->flexibility[i * re->supports + i] * re->found[i]));
    return largest;
}

double bh_rounding_of_statics(const System *system, double xx) {
    const Restraint *re = system->restraint;
    if (re->supports == 0) return 0;
    double nodes = (double)box_volume(mesh_nodes(&system->matrix.mesh));
    return DBL_EPSILON *
           fmax(4 * sqrt(xx / re->least_pivot), 0.1 * sqrt(nodes) * bending_by_reactions(re));
}

static double work_of_pull(const Restraint *re, const double *deflections) {
    double work = 0;
    for (int i = 0; i < re->supports; i++) work += re->pull[i] / re->scale * deflections[i];
    return work;
}

void bh_follow_direction(System *system, double beta, double sums[2]) {
    Restraint *re = system->restraint;
    for (int i = 0; i < re->supports; i++) re->of_p[i] = re->of_z[i] + beta * re->of_p[i];
    memcpy(re->pull, re->of_p, re->statics * sizeof *re->pull);
    bh_solve_lu(&re->stiffness, re->pull);
    sums[0] += work_of_pull(re, re->of_p);
    sums[1] += work_of_pull(re, re->aim);
}

double bh_coupling_at_supports(System *system) {
    Restraint *re = system->restraint;
    bh_read_points(system, &re->points, &re->z, re->of_z);
    return work_of_pull(re, re->of_z);
}

/* A load that balances itself has a resultant of rounding, which a soft foundation magnifies. */
static double doubt_of_motions(Restraint *re, double resultant, double size) {
    double doubt = 0;
    for (int j = re->supports; j < re->statics; j++) {
        for (int i = 0; i < re->statics; i++)
            re->work[i] = i == j ? DBL_EPSILON / 2 * resultant : 0;
        bh_solve_lu(&re->equations, re->work);
        doubt = fmax(doubt, fabs(re->work[j]));
        size = hypot(size, re->found[j]);
    }
    return doubt > 0 ? doubt / size : 0;
}

/* A large motion past supports that are nearly in line bends the plate by their rounding.
 */
static double doubt_of_bending(Restraint *re, double size) {
    int m = re->supports;
    memset(re->work, 0, re->statics * sizeof *re->work);
    for (int i = 0; i < m; i++)
        for (int j = 0; j < re->motions; j++)
            re->work[i] += re->lever[i][j] == 0
                               ? 0
                               : (i % 2 ? -DBL_EPSILON : DBL_EPSILON) * fabs(re->found[m + j]);
    bh_solve_lu(&re->equations, re->work);
    double doubt = 0;
    for (int i = 0; i < m; i++) {
        double deflection = 0;
        for (int j = 0; j < m; j++) deflection += re->flexibility[i * m + j] * re->work[j];
        doubt = fmax(doubt, fabs(deflection));
    }
    return doubt > 0 ? doubt / size : 0;
}

double bh_finish_statics(System *system) {
    Restraint *re = system->restraint;
    if (re->motions == 0) return 0;
    Multigrid *mg = system->mg;
    const Mesh *mesh = &system->matrix.mesh;
    double nodes = (double)box_volume(mesh_nodes(mesh));
    double bending = sqrt(bh_system_squared_norm(system, &system->x) / nodes);
    bending = fmax(bending, 1e-3 * bending_by_reactions(re));
    double resultant = re->scale * sqrt(bh_system_squared_norm(system, &system->b) * nodes);
    bh_system_update_ghosts(system, &system->x);
    mg->backend->combine(mg->device, system->x.nodes, 1, &system->x, 0, &re->z);
    bh_add_motions(system, re->found, &system->x);
    return fmax(doubt_of_motions(re, resultant, bending), doubt_of_bending(re, bending));
}
