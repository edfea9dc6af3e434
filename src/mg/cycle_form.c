#include "mg/cycle_form.h"

#include <math.h>

/* Enough to make a free plate's matrix definite, and too little to change how it bends. */
static double least_foundation(const Form *form, const Mesh *mesh) {
    double length = 0;
    for (int a = 0; a < mesh->dim; a++) length = fmax(length, mesh->axis[a].size);
    return 0.1 * form->rigidity / pow(length, 4);
}

Form bh_cycle_form(const Form *system, const Mesh *mesh) {
    Form cycle = *system;
    if (bh_rigid_motion(&cycle, mesh)) cycle.foundation = least_foundation(system, mesh);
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
