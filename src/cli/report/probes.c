#include "cli/report/probes.h"

#include "io/failure.h"

#include <float.h>
#include <math.h>
#include <string.h>

static bool is_in_opening(const bh_options *options, const double at[2]) {
    for (int64_t n = 0; n < options->opening_count; n++) {
        const bh_opening *opening = &options->openings[n];
        if (at[0] > opening->from[0] && at[0] < opening->to[0] && at[1] > opening->from[1] &&
            at[1] < opening->to[1])
            return true;
    }
    return false;
}

/* Whether there is plate just beside the point, in one of the four diagonal directions. */
static bool is_on_plate(const bh_options *options, const double point[2]) {
    for (int corner = 0; corner < 4; corner++) {
        double at[2];
        bool in_box = true;
        for (int axis = 0; axis < 2; axis++) {
            const double lower = options->origin[axis], size = options->size[axis];
            const double step = 8 * DBL_EPSILON * (size + fabs(lower));
            at[axis] = point[axis] + (corner >> axis & 1 ? step : -step);
            if (options->boundary[axis][0] == BH_PERIODIC)
                at[axis] -= size * floor((at[axis] - lower) / size);
            in_box &= at[axis] > lower && at[axis] < lower + size;
        }
        if (in_box && !is_in_opening(options, at)) return true;
    }
    return false;
}

void probe_move_onto_plate(tuple *probe, const bh_options *options) {
    const double from[2] = {probe->entry[0], probe->entry[1]};
    if (options->opening_count == 0 || is_on_plate(options, from)) return;
    double least = INFINITY;
    for (int64_t n = 0; n < options->opening_count; n++) {
        const bh_opening *opening = &options->openings[n];
        double places[2][3];
        for (int axis = 0; axis < 2; axis++) {
            places[axis][0] = fmin(fmax(from[axis], opening->from[axis]), opening->to[axis]);
            places[axis][1] = opening->from[axis];
            places[axis][2] = opening->to[axis];
        }
        for (int choice = 0; choice < 9; choice++) {
            const double at[2] = {places[0][choice % 3], places[1][choice / 3]};
            const double distance = hypot(at[0] - from[0], at[1] - from[1]);
            if (distance >= least || !is_on_plate(options, at)) continue;
            least = distance;
            memcpy(probe->entry, at, sizeof at);
        }
    }
}

bh_status probes_check_openings(const tuple_list *probes, const bh_options *options,
                                bh_error *error) {
    for (int i = 0; options->opening_count > 0 && i < probes->count; i++) {
        const double *point = probes->items[i].entry;
        if (!is_on_plate(options, point))
            return fail(error, BH_BAD_INPUT,
                        "the probe at (%.10g, %.10g) is in an opening; move it onto the plate",
                        point[0], point[1]);
    }
    return BH_OK;
}
