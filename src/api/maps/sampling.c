#include "api/maps/sampling.h"

#include <math.h>
#include <string.h>

#include "api/maps/checks.h"
#include "api/maps/means.h"
#include "base/axis.h"

/* The range of the constant coefficients. */
static const double LEAST_RIGIDITY = 1e-60, LARGEST = 1e60;

/* 1 on the plate, and 0 in its openings. */
static void mark_plate(const bh_options *options, const Mesh *mesh, Box cells, double *marks) {
    for (int64_t n = 0; n < box_volume(cells); n++) marks[n] = 1;
    for (int64_t n = 0; n < options->opening_count; n++) {
        Box cut = cells;
        for (int a = 0; a < 2; a++) {
            const Axis *axis = mesh->axis + a;
            cut.lo[a] = max64(cut.lo[a], bh_nearest_line(axis, options->openings[n].from[a]));
            cut.hi[a] = min64(cut.hi[a], bh_nearest_line(axis, options->openings[n].to[a]));
        }
        for (int64_t y = cut.lo[1]; y < cut.hi[1]; y++)
            for (int64_t x = cut.lo[0]; x < cut.hi[0]; x++)
                marks[x - cells.lo[0] + (y - cells.lo[1]) * box_extent(cells, 0)] = 0;
    }
}

static bh_status check_value(const char *name, double value, double least, const Mesh *mesh,
                             Box cells, int64_t n, bh_error *error) {
    if (value >= least && value <= LARGEST) return BH_OK;
    int64_t row = box_extent(cells, 0);
    return BH_FAIL(
        error, BH_BAD_INPUT, "the %s is %g at x = %.10g, y = %.10g; keep it from %g to %g", name,
        value, (double)axis_coordinate(mesh->axis, cells.lo[0] + n % row, 0.5),
        (double)axis_coordinate(mesh->axis + 1, cells.lo[1] + n / row, 0.5), least, LARGEST);
}

static bh_status sample_rigidity(const bh_options *options, const Mesh *mesh, Box cells,
                                 const double *marks, double *rigidity, bh_error *error) {
    const bh_map *map = options->rigidity_map;
    memcpy(rigidity, marks, box_volume(cells) * sizeof *rigidity);
    if (map) {
        MapSource source = {.map = map, .name = bh_map_name(map, "rigidity")};
        BH_TRY(bh_map_means(source, mesh, cells, rigidity, error));
    }
    for (int64_t n = 0; n < box_volume(cells); n++) {
        rigidity[n] *= options->rigidity;
        if (marks[n] != 0)
            BH_TRY(check_value("rigidity", rigidity[n], LEAST_RIGIDITY, mesh, cells, n, error));
    }
    return BH_OK;
}

bh_status bh_sample_plate(const bh_options *options, const Mesh *mesh, Box cells, double *rigidity,
                          double *foundation, bh_error *error) {
    const bh_map *map = options->foundation_map;
    mark_plate(options, mesh, cells, foundation);
    BH_TRY(sample_rigidity(options, mesh, cells, foundation, rigidity, error));
    if (map)
        BH_TRY(bh_map_means((MapSource){map, "foundation", true}, mesh, cells, foundation, error));
    for (int64_t n = 0; n < box_volume(cells); n++) {
        foundation[n] = rigidity[n] == 0 ? 0 : options->foundation + (map ? foundation[n] : 0);
        BH_TRY(check_value("foundation", foundation[n], 0, mesh, cells, n, error));
    }
    return BH_OK;
}

void bh_keep_openings(bh_solver *solver) {
    bh_options *options = &solver->options;
    int64_t count = options->opening_count;
    bh_opening *copy = count > 0 ? bh_store_host(&solver->store, count, sizeof *copy) : NULL;
    options->openings = copy ? memcpy(copy, options->openings, count * sizeof *copy) : NULL;
}

void bh_forget_maps(bh_options *options) {
    static const bh_map forgotten = {.struct_size = sizeof forgotten};
    if (options->rigidity_map) options->rigidity_map = &forgotten;
    if (options->foundation_map) options->foundation_map = &forgotten;
}
