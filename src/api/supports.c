#include "api/supports.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* A point within this share of the box from a face or another point counts as on it. */
static const double TOUCHING = 1e-12;

static bh_status check_support(const Mesh *mesh, const bh_support *support, bh_error *error) {
    const double *point = support->point;
    Box cell;
    wide position[3];
    BH_TRY(bh_locate(mesh, (double[]){point[0], point[1], 0}, "support", &cell, position, error));
    if (!(support->stiffness >= 1e-60))
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the support at (%.10g, %.10g) has the stiffness %g; choose 1e-60 or more, "
                       "or make it rigid",
                       point[0], point[1], support->stiffness);
    return BH_OK;
}

static bh_status check_off_faces(const Mesh *mesh, const double point[2], bh_error *error) {
    for (int face = 0; face < 4; face++) {
        int a = face / 2, end = face % 2;
        double along = (point[a] - mesh->axis[a].origin) / mesh->axis[a].size;
        if (!mesh_is_open(mesh, a, end) && fabs(along - end) < TOUCHING)
            return BH_FAIL(error, BH_BAD_INPUT,
                           "the support at (%.10g, %.10g) is on the face %c%s, which holds the "
                           "plate there already; leave it out, or free that face",
                           point[0], point[1], "xy"[a], end ? "max" : "min");
    }
    return BH_OK;
}

static bool coincide(const Mesh *mesh, const bh_support *one, const bh_support *other) {
    for (int a = 0; a < 2; a++) {
        double apart = fabs(one->point[a] - other->point[a]) / mesh->axis[a].size;
        if (mesh_is_periodic(mesh, a)) apart = fmin(apart, 1 - apart);
        if (apart >= TOUCHING) return false;
    }
    return true;
}

bh_status bh_check_supports(const bh_options *options, const Mesh *mesh, bh_error *error) {
    int64_t count = options->support_count;
    const bh_support *supports = options->supports;
    if (count < 0 || count > BH_MOST_SUPPORTS)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the count of supports is %" PRId64 "; give up to %d, or use a foundation",
                       count, BH_MOST_SUPPORTS);
    if (count == 0) return BH_OK;
    if (options->dim != 2)
        return BH_FAIL(error, BH_BAD_INPUT, "supports are for 2D plates; leave them out in 3D");
    BH_TRY(bh_check_pointer(supports, "list of supports", error));
    for (const bh_support *one = supports; one < supports + count; one++) {
        BH_TRY(check_support(mesh, one, error));
        for (const bh_support *other = supports; isinf(one->stiffness) && other < one; other++)
            if (isinf(other->stiffness) && coincide(mesh, one, other))
                return BH_FAIL(error, BH_BAD_INPUT,
                               "two rigid supports are at (%.10g, %.10g); leave one out",
                               one->point[0], one->point[1]);
    }
    return BH_OK;
}

bh_status bh_check_supports_off_faces(const bh_options *options, const Mesh *mesh,
                                      bh_error *error) {
    for (int64_t n = 0; n < options->support_count; n++)
        BH_TRY(check_off_faces(mesh, options->supports[n].point, error));
    return BH_OK;
}

void bh_build_supports(bh_solver *solver) {
    bh_options *options = &solver->options;
    int count = (int)options->support_count;
    bh_support *copy = bh_store_host(&solver->store, count, sizeof *copy);
    if (!copy) return;
    if (count > 0) memcpy(copy, options->supports, count * sizeof *copy);
    options->supports = copy;
    bh_add_restraints(solver->system, solver->systems, &solver->store, &solver->basis,
                      &solver->form, copy, count);
}

bh_status bh_measure_supports(bh_solver *solver, bh_error *error) {
    int crowded = bh_measure_restraints(solver->system, solver->systems);
    if (crowded < 0) return BH_OK;
    solver->needs_double = solver->mg.cycle.real == FLOAT32;
    const double *point = solver->options.supports[crowded].point;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the mesh cannot tell the support at (%.10g, %.10g) from those around it; use "
                   "more cells, merge supports that nearly touch, or give them a stiffness",
                   point[0], point[1]);
}

bh_status bh_get_support_reactions(const bh_solver *solver, double *forces, bh_error *error) {
    BH_TRY(bh_check_solver(solver, error));
    int64_t count = solver->options.support_count;
    if (count == 0) return BH_OK;
    BH_TRY(bh_check_pointer(forces, "array for the reactions", error));
    for (int64_t n = 0; n < count; n++) forces[n] = solver->system->restraint->found[n];
    return BH_OK;
}
