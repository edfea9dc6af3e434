#include "fem/window.h"

#include <math.h>

#include "base/error.h"

/* Surfaces are dear, so in 3D the accuracy is only what the whole integral needs. This is the
 * integral of |f| per rough zone, in units of the feature's height. */
static double bulk_per_zone(const Survey *survey, View view) {
    if (survey->field.dim < 3 || view.height == 0) return 0;
    return survey->typical / (survey->rough_zones * view.height);
}

static double tolerance_for(const Survey *survey, View view) {
    if (!view.is_rough) return INFINITY;
    double share = 1e-5 * fmin(1 + 4 * bulk_per_zone(survey, view) * survey->zones, 300);
    return share * view.height + 1e-7 * (view.magnitude + survey->typical);
}

/* What can hide in a narrower window is below 1e-4 of the smallest feature that counts. */
static double narrowest(const Survey *survey, View view) {
    double of_smallest = survey->field.mesh.dim == 2 ? 4e-5 : 3e-4;
    return fmax(of_smallest, cbrt(3e-4 * bulk_per_zone(survey, view)));
}

/* Tips are closed in on while more than `reserve` of the budget is left. */
static bh_status close_in(const Survey *survey, AdaptiveJob job, View view, double reserve,
                          CellIntegrals *integrals, bh_error *error) {
    const UnitBox whole = job.part;
    double width = width_of(whole);
    bool may_hide = view.has_tip && width > narrowest(survey, view);
    if (!may_hide || integrals->budget < reserve) {
        /* About what slips between the rule's points at a corner. */
        if (may_hide) integrals->doubt += 2e-3 * view.height * pow(width, survey->field.dim);
        job.innermost = view.across;
        job.tolerance = tolerance_for(survey, view);
        return bh_integrate_adaptively(&job, integrals, error);
    }
    int halved = 0; /* one bit per direction */
    FOR_AXES (a) halved |= (whole.hi[a] - whole.lo[a] > width / 2) << a;
    for (int upper = 0; upper < 8; upper++) {
        if (upper & ~halved) continue;
        job.part = whole;
        FOR_AXES (a) {
            double *moved = upper >> a & 1 ? job.part.lo : job.part.hi;
            if (halved >> a & 1) moved[a] = (whole.lo[a] + whole.hi[a]) / 2;
        }
        integrals->budget -= pow(LATTICE_STEPS + 1, survey->field.dim);
        BH_TRY(close_in(survey, job, bh_view_window(survey, job.part), reserve, integrals, error));
    }
    return BH_OK;
}

bh_status bh_integrate_window(const Survey *survey, AdaptiveJob job, View view,
                              CellIntegrals *integrals, bh_error *error) {
    return close_in(survey, job, view, integrals->budget / 2, integrals, error);
}
