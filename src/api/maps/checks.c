#include "api/maps/checks.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>

#include "base/axis.h"

/* Coordinates that are no further apart mean the same place. */
static double rounding(const bh_options *options, int a) {
    return 2e-10 * options->size[a] +
           16 * DBL_EPSILON * (fabs(options->origin[a]) + options->size[a]);
}

static bh_status check_lines(const double *lines, int64_t cells, char name, bh_error *error) {
    for (int64_t n = 0; n <= cells; n++)
        if (!isfinite(lines[n]))
            return BH_FAIL(error, BH_BAD_INPUT,
                           "break %" PRId64 " along %c is %g; give finite coordinates", n, name,
                           lines[n]);
    double least = 1e-10 * fmax(lines[cells] - lines[0], 0);
    for (int64_t n = 1; n <= cells; n++) {
        double width = lines[n] - lines[n - 1];
        if (width <= fmax(least, 1e3 * DBL_EPSILON * fabs(lines[n])))
            return BH_FAIL(error, BH_BAD_INPUT, "the break at %c = %.15g follows one at %.15g; %s",
                           name, lines[n], lines[n - 1],
                           width > 0 ? "leave one out, since the cell is too thin to compute with"
                                     : "give rising coordinates");
    }
    return BH_OK;
}

bh_status bh_read_breaks(bh_options *options, bh_error *error) {
    for (int a = 0; a < 2; a++) {
        const double *lines = options->breaks[a];
        int64_t cells = options->cells[a];
        if (!lines || cells < 1 || cells > MAX_CELLS) continue; /* which is refused later */
        BH_TRY(check_lines(lines, cells, "xy"[a], error));
        options->origin[a] = lines[0];
        options->size[a] = lines[cells] - lines[0];
    }
    return BH_OK;
}

static bh_status refuse_opening(const bh_opening *opening, const char *why, bh_error *error) {
    return BH_FAIL(error, BH_BAD_INPUT, "the opening from (%.10g, %.10g) to (%.10g, %.10g) %s",
                   opening->from[0], opening->from[1], opening->to[0], opening->to[1], why);
}

static bh_status check_opening(const bh_options *options, const bh_opening *opening,
                               bh_error *error) {
    for (int a = 0; a < 2; a++) {
        double slack = rounding(options, a), low = options->origin[a],
               high = low + options->size[a];
        if (!(opening->to[a] - opening->from[a] > 2 * slack))
            return refuse_opening(opening, "has no area; give its lower and its upper corner",
                                  error);
        if (opening->from[a] >= low - slack && opening->to[a] <= high + slack) continue;
        bh_error why;
        (void)BH_FAIL(&why, BH_BAD_INPUT, "reaches outside the box; keep %c from %.10g to %.10g",
                      "xy"[a], low, high);
        return refuse_opening(opening, why.message, error);
    }
    return BH_OK;
}

bh_status bh_check_maps(const bh_options *options, bh_error *error) {
    if (options->dim != 2)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "breaks, maps and openings are for 2D plates; leave them out in 3D");
    if (options->opening_count < 0)
        return BH_FAIL(error, BH_BAD_INPUT, "the count of openings is %" PRId64 "; give 0 or more",
                       options->opening_count);
    if (options->opening_count > 0)
        BH_TRY(bh_check_pointer(options->openings, "list of openings", error));
    for (int64_t n = 0; n < options->opening_count; n++)
        BH_TRY(check_opening(options, options->openings + n, error));
    BH_TRY(bh_check_map(options, options->rigidity_map, "rigidity", error));
    return bh_check_map(options, options->foundation_map, "foundation", error);
}

int64_t bh_nearest_line(const Axis *axis, double coordinate) {
    int64_t cell = axis_cell_at(axis, coordinate);
    return cell + (coordinate > axis_coordinate(axis, cell, 0.5));
}

static bh_status check_sides(const bh_options *options, const Mesh *mesh, const bh_opening *opening,
                             bh_error *error) {
    for (int side = 0; side < 4; side++) {
        int a = side / 2;
        double at = side % 2 ? opening->to[a] : opening->from[a];
        wide line = axis_coordinate(mesh->axis + a, bh_nearest_line(mesh->axis + a, at), 0);
        if (fabsl(line - at) > rounding(options, a))
            return refuse_opening(opening,
                                  "has a side between two mesh lines; give breaks there, as "
                                  "bh_lines_follow_plate does",
                                  error);
    }
    return BH_OK;
}

static bh_status check_poisson_ratio(const bh_options *options, bh_error *error) {
    if (!isnan(options->poisson_ratio) || (options->opening_count == 0 && !options->rigidity_map))
        return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "a plate %s depends on Poisson's ratio; give it, as in --poisson-ratio 0.3",
                   options->rigidity_map ? "whose rigidity varies" : "with an opening");
}

bh_status bh_check_plate(const bh_options *options, bh_error *error) {
    Mesh mesh = bh_mesh_of(options);
    if (!mesh.varies && options->opening_count == 0) return BH_OK;
    BH_TRY(bh_check_maps(options, error));
    for (int a = 0; a < 2; a++) {
        int least = 2 + mesh_is_periodic(&mesh, a);
        if (options->cells[a] < least)
            return BH_FAIL(error, BH_BAD_INPUT,
                           "a plate that varies needs at least %d cells along %c; give it more",
                           least, "xy"[a]);
    }
    for (int64_t n = 0; n < options->opening_count; n++)
        BH_TRY(check_sides(options, &mesh, options->openings + n, error));
    return check_poisson_ratio(options, error);
}
