#include "api/modes/shift.h"

#include <math.h>

#include "api/maps/levels.h"
#include "api/maps/parts.h"
#include "api/results/plate.h"
#include "mg/restraint/frames.h"

double bh_typical_force(const Form *form, const Mesh *box, double *length) {
    *length = 0;
    for (int a = 0; a < box->dim; a++) *length = fmax(*length, box->axis[a].size);
    return 10 * form->rigidity / (*length * *length) + form_greatest_tension(form);
}

/* A power of two, so that it does not depend on the rounding of the parts' sums. */
static double softest_unit(const bh_solver *solver) {
    double unit = INFINITY, length;
    for (int p = 0; p < solver->parts->count; p++) {
        const Part *part = &solver->parts->part[p];
        Form form = bh_part_form(&solver->form, part);
        double force = bh_typical_force(&form, &part->box, &length);
        double mass =
            relative_mass(&(CellCoefficients){.rigidity = form.rigidity / solver->form.rigidity},
                          solver->shift.follows_thickness);
        unit = fmin(unit, force / (length * length) / mass);
    }
    return ldexp(1, ilogb(1.3 * unit));
}

/* Per relative mass. */
static double least_foundation(bh_solver *solver) {
    const CellMap *map = solver->mesh.map;
    double negated = -INFINITY;
    for (const CellCoefficients *c = map->cell; c < map->cell + box_volume(map->cells); c++)
        if (c->rigidity > 0)
            negated = fmax(negated, -solver->form.foundation * c->foundation /
                                        relative_mass(c, solver->shift.follows_thickness));
    bh_team_max(&solver->team, &negated, 1);
    return -negated;
}

/* The form's foundation stays near the mean, and is positive. */
static void add_foundation(bh_solver *solver, double amount, double reference) {
    CellMap *map = solver->mesh.map;
    for (CellCoefficients *c = map->cell; c < map->cell + box_volume(map->cells); c++) {
        double own = solver->form.foundation * c->foundation;
        double mass = relative_mass(c, solver->shift.follows_thickness);
        c->foundation = fmax(own + amount * mass, 0) / reference;
    }
    solver->form.foundation = reference;
}

static bh_status count_rigid_modes(bh_solver *solver, bh_error *error) {
    const bh_options *options = &solver->options;
    bh_support *own = bh_store_host(&solver->store, options->support_count, sizeof *own);
    if (!own) return no_room_for_maps(error);
    for (int p = 0; p < solver->parts->count; p++) {
        const Part *part = &solver->parts->part[p];
        if (part->bed.total > 0) continue;
        Motions motions = bh_motions(&solver->form, &part->box);
        int count = bh_supports_of_part(solver->parts, &solver->mesh, p, options->supports,
                                        options->support_count, own);
        solver->shift.rigid_modes += bh_count_unheld(&motions, &part->box, own, count);
    }
    return BH_OK;
}

bh_status bh_shift_foundation(bh_solver *solver, bh_error *error) {
    Shift *shift = &solver->shift;
    bh_keep_foundation(solver);
    shift->added = softest_unit(solver);
    shift->removed = least_foundation(solver);
    double rest = fmax(solver->form.foundation - shift->removed, 0);
    double reference = ldexp(1, ilogb(rest + shift->added));
    add_foundation(solver, -shift->removed, reference);
    BH_TRY(bh_weigh_parts(solver, error));
    BH_TRY(bh_team_agree(&solver->team, count_rigid_modes(solver, error), error));
    add_foundation(solver, shift->added, reference);
    return bh_weigh_parts(solver, error);
}
