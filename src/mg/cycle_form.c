#include "mg/cycle_form.h"

#include <math.h>

#include "mg/restraint/motions.h"

/* Enough to make a free plate's matrix definite, and too little to change how it bends. */
static double least_foundation(const Form *form, const Mesh *mesh) {
    double tension = INFINITY;
    for (int a = 0; a < mesh->dim; a++) tension = fmin(tension, form->tension[a]);
    return 0.1 * bh_unit_foundation(form, mesh, tension);
}

Form bh_cycle_form(const Form *system, const Mesh *mesh) {
    Form cycle = *system;
    /* A coarse mesh might buckle where the plate does not. */
    FOR_AXES (a) cycle.tension[a] = fmax(cycle.tension[a], 0);
    cycle.foundation = 0;
    double least = bh_rigid_motion(&cycle, mesh) ? least_foundation(system, mesh) : 0;
    cycle.foundation = fmax(system->foundation, least);
    return cycle;
}

Weights bh_cycle_weights(const Form *system, const Mesh *mesh) {
    Form cycle = bh_cycle_form(system, mesh);
    Weights weights = bh_form_weights(&cycle, mesh);
    wide scale = bh_form_weights(system, mesh).scale, ratio = weights.scale / scale;
    weights.scale = scale;
    for (AxisWeights *axis = weights.axis; axis < weights.axis + mesh->dim; axis++) {
        axis->bending *= ratio;
        axis->tension *= ratio;
        axis->twist *= sqrtl(ratio);
        axis->foundation *= ratio;
    }
    return weights;
}
