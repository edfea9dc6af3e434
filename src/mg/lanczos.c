#include "mg/lanczos.h"

#include <math.h>

double bh_extend_lanczos(Lanczos *t, double beta, double step) {
    if (!(beta > 0 && step > 0 && t->step > 0)) {
        *t = (Lanczos){.norm = step, .newest = step, .new_share = 1, .step = step};
        return t->norm;
    }
    double carried = beta * step / t->step;
    t->coupling = sqrt(carried) * (t->old_share * t->coupling + t->new_share * t->newest);
    t->newest = carried * t->newest + step;
    t->step = step;
    double angle = atan2(2 * t->coupling, t->norm - t->newest) / 2;
    t->old_share = cos(angle);
    t->new_share = sin(angle);
    t->norm = (t->norm + t->newest + hypot(t->norm - t->newest, 2 * t->coupling)) / 2;
    return t->norm;
}
