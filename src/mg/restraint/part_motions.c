/* A part of a plate that varies counts as a uniform plate on its box, but for its weights. */
#include <math.h>

#include "mg/restraint/motions.h"

static double slope_along(Motion motion, int axis) {
    return axis == motion.axis ? motion.slope : motion.cross;
}

static double at_centre(Motion motion, const Moments *weight) {
    return motion.offset + slope_along(motion, 0) * weight->centre[0] +
           slope_along(motion, 1) * weight->centre[1];
}

static double mean_product(Motion one, Motion other, const Moments *weight) {
    double mean = at_centre(one, weight) * at_centre(other, weight);
    for (int a = 0; a < 2; a++)
        for (int b = 0; b < 2; b++)
            mean += slope_along(one, a) * weight->covariance[a][b] * slope_along(other, b);
    return mean;
}

static Motion combined(double factor, Motion own, double share, Motion other) {
    return (Motion){own.axis, factor * own.offset + share * other.offset,
                    factor * own.slope + share * slope_along(other, own.axis),
                    factor * own.cross + share * slope_along(other, !own.axis)};
}

static Motion scaled(double factor, Motion motion) {
    return combined(factor, motion, 0, motion);
}

double bh_fit_motions(const Part *part, Motions *motions) {
    const Moments *weight = part->bed.total > 0 ? &part->bed : &part->area;
    Motion *first = motions->motion, *end = first + motions->count;
    double mean_square = 0;
    for (Motion *own = first; own < end; own++) {
        for (const Motion *earlier = first; earlier < own; earlier++)
            *own = combined(1, *own, -mean_product(*own, *earlier, weight), *earlier);
        *own = scaled(1 / sqrt(mean_product(*own, *own, weight)), *own);
        mean_square += mean_product(*own, *own, &part->area) / motions->count;
    }
    for (Motion *own = first; own < end; own++) *own = scaled(1 / sqrt(mean_square), *own);
    return weight->total / mean_square;
}

Form bh_part_form(const Form *form, const Part *part) {
    Form own = *form;
    own.parts = NULL;
    own.rigidity = part->rigidity;
    Motions motions = bh_motions(&(Form){0}, &part->box);
    bool moves_on_bed = motions.count > 0 && part->bed.total > 0;
    own.foundation =
        (moves_on_bed ? bh_fit_motions(part, &motions) : part->bed.total) / part->area.total;
    return own;
}
