/* Mesh lines that follow a plate's openings and the jumps of its coefficients. */
#include <math.h>
#include <stdlib.h>

#include "api/maps/checks.h"
#include "api/maps/lost_detail.h"

enum { FINE_WALKS = 8, COARSE_WALKS = 250, COARSE_STEPS = 500, MOST_STRIPS = 64 };

/* Off the round numbers, at which formulas have their corners. */
static double walk_at(const bh_options *box, int axis, int walk, int walks) {
    return box->origin[!axis] + box->size[!axis] * (walk + 0.4142) / walks;
}

static int compare(const void *one, const void *other) {
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

/* Along the strips between the other direction's jumps, where the ends of thin ribs are. */
static void walk_strips(JumpSearch *search, int axis) {
    double *sides = search->straight[!axis];
    int count = search->count[!axis];
    qsort(sides, count, sizeof *sides, compare);
    for (int n = 1; n < count; n++)
        bh_look_for_jumps(search, axis, (sides[n - 1] + sides[n]) / 2,
                          count > MOST_STRIPS ? COARSE_STEPS : FINE_STEPS);
}

static void find_jumps(JumpSearch *search) {
    const bh_options *box = search->options;
    for (int a = 0; a < 2; a++) {
        for (int n = 0; n < FINE_WALKS; n++)
            bh_look_for_jumps(search, a, walk_at(box, a, n, FINE_WALKS), FINE_STEPS);
        for (int n = 0; n < COARSE_WALKS; n++)
            bh_look_for_jumps(search, a, walk_at(box, a, n, COARSE_WALKS), COARSE_STEPS);
    }
    for (int a = 0; a < 2; a++) walk_strips(search, a);
    for (int a = 0; a < 2; a++)
        qsort(search->straight[a], search->count[a], sizeof(double), compare);
}

static void voice_doubt(const JumpSearch *search, const char *name, bh_error *doubt) {
    const double *jump = search->stray_jump.point, *peak = search->narrow_peak.point;
    if (search->stray_jump.is_found)
        (void)BH_FAIL(doubt, BH_OK,
                      "The %s jumps at x = %.6g, y = %.6g along a line that the mesh cannot "
                      "follow. The cells there take its mean, so check the result with more cells.",
                      name, jump[0], jump[1]);
    else if (search->narrow_peak.is_found)
        (void)BH_FAIL(doubt, BH_OK,
                      "The %s has a peak or a dip at x = %.6g, y = %.6g that is narrower than a "
                      "cell, and may be lost. Use more cells there.",
                      name, peak[0], peak[1]);
}

/* By which a map's values may differ in a cell, so that the coefficient at most doubles. */
static double contrast_of(const bh_map *map) {
    return pow(2, 1 / bh_map_power(map));
}

static bh_status follow_function(bh_lines *const lines[2], const bh_options *plate,
                                 const bh_map *map, const char *name, bh_error *doubt,
                                 bh_error *error) {
    JumpSearch *search = calloc(1, sizeof *search);
    if (!search) return BH_FAIL(error, BH_OUT_OF_MEMORY, "out of memory; free some");
    search->options = plate;
    search->function = bh_unwrap(map->function).function;
    search->contrast = contrast_of(map);
    find_jumps(search);
    bh_status status = BH_OK;
    for (int a = 0; a < 2 && status == BH_OK; a++) {
        status = bh_lines_pass_through(lines[a], search->straight[a], search->count[a], error);
        for (int n = 0; n < FINE_WALKS; n++)
            bh_look_for_peaks(search, a, walk_at(plate, a, n, FINE_WALKS), FINE_STEPS, lines[a]);
        for (int n = 0; n < COARSE_WALKS; n++)
            bh_look_for_peaks(search, a, walk_at(plate, a, n, COARSE_WALKS), COARSE_STEPS,
                              lines[a]);
    }
    if (doubt) voice_doubt(search, name, doubt);
    free(search);
    return status;
}

static bh_status judge_raster(bh_lines *const lines[2], const bh_options *plate, const bh_map *map,
                              const char *name, bh_error *doubt, bh_error *error) {
    Sighting blur = {0};
    for (int a = 0; a < 2; a++)
        for (int n = 0; n < FINE_WALKS; n++)
            BH_TRY(bh_look_for_lost_detail(map->raster, a, walk_at(plate, a, n, FINE_WALKS),
                                           lines[a], contrast_of(map), &blur, error));
    if (blur.is_found)
        (void)BH_FAIL(doubt, BH_OK,
                      "The %s's grid changes steeply within the cell at x = %.6g, y = %.6g, which "
                      "takes its mean. Check the result with more cells.",
                      name, blur.point[0], blur.point[1]);
    return BH_OK;
}

static bh_status follow_map(bh_lines *const lines[2], const bh_options *plate, const bh_map *map,
                            const char *coefficient, bh_error *doubt, bh_error *error) {
    if (!map) return BH_OK;
    const char *name = bh_map_name(map, coefficient);
    if (map->raster) return doubt ? judge_raster(lines, plate, map, name, doubt, error) : BH_OK;
    if (bh_unwrap(map->function).is_smooth) return BH_OK;
    return follow_function(lines, plate, map, name, doubt, error);
}

static bh_status follow_openings(bh_lines *lines, const bh_options *plate, int axis,
                                 bh_error *error) {
    for (int64_t n = 0; n < plate->opening_count; n++) {
        const bh_opening *opening = plate->openings + n;
        BH_TRY(bh_lines_pass_through(lines, (double[]){opening->from[axis], opening->to[axis]}, 2,
                                     error));
    }
    return BH_OK;
}

bh_status bh_lines_follow_plate(bh_lines *const lines[2], const bh_options *options,
                                bh_error *doubt, bh_error *error) {
    BH_HOLD_TRAPS;
    bh_error unused;
    if (!error) error = &unused;
    if (doubt) doubt->message[0] = '\0';
    bh_options plate;
    BH_TRY(bh_complete_options(options, &plate, error));
    BH_TRY(bh_check_pointer(lines, "pair of lines", error));
    for (int a = 0; a < 2; a++) {
        BH_TRY(bh_check_pointer(lines[a], "set of lines", error));
        const double *breaks = bh_lines_breaks(lines[a]);
        plate.origin[a] = breaks[0];
        plate.size[a] = breaks[bh_lines_cells(lines[a])] - breaks[0];
    }
    BH_TRY(bh_check_maps(&plate, error));
    for (int a = 0; a < 2; a++) BH_TRY(follow_openings(lines[a], &plate, a, error));
    BH_TRY(follow_map(lines, &plate, plate.foundation_map, "foundation", doubt, error));
    return follow_map(lines, &plate, plate.rigidity_map, "rigidity", doubt, error);
}
