#include "api/maps/parts.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "api/maps/checks.h"
#include "api/maps/levels.h"
#include "base/axis.h"

static double nearest_line(const Axis *axis, double x) {
    return (double)axis_coordinate(axis, bh_nearest_line(axis, x), 0);
}

static int by_value(const void *first, const void *second) {
    double one = *(const double *)first, other = *(const double *)second;
    return (one > other) - (one < other);
}

static void cut_axis(bh_solver *solver, Parts *parts, int a) {
    const bh_options *options = &solver->options;
    const Axis *axis = &solver->mesh.axis[a];
    size_t count = 2 * (size_t)options->opening_count + 2;
    double *line = parts->line[a] = bh_store_host(&solver->store, count, sizeof *line);
    if (!line) return;
    line[0] = (double)axis_coordinate(axis, 0, 0);
    line[1] = (double)axis_coordinate(axis, axis->cells, 0);
    for (int64_t n = 0; n < options->opening_count; n++) {
        line[2 * n + 2] = nearest_line(axis, options->openings[n].from[a]);
        line[2 * n + 3] = nearest_line(axis, options->openings[n].to[a]);
    }
    qsort(line, count, sizeof *line, by_value);
    for (size_t n = 1; n < count; n++)
        if (line[n] > line[parts->blocks[a]]) line[++parts->blocks[a]] = line[n];
    parts->slack[a] = 2e-10 * axis->size + 16 * DBL_EPSILON * (fabs(axis->origin) + axis->size);
}

static int64_t index_of_side(const Parts *parts, const Mesh *mesh, int a, double side) {
    double line = nearest_line(&mesh->axis[a], side);
    const double *found =
        bsearch(&line, parts->line[a], parts->blocks[a] + 1, sizeof line, by_value);
    return found - parts->line[a];
}

static void cut_out(const Parts *parts, const Mesh *mesh, const bh_opening *opening) {
    int64_t from[2], to[2];
    for (int a = 0; a < 2; a++) {
        from[a] = index_of_side(parts, mesh, a, opening->from[a]);
        to[a] = index_of_side(parts, mesh, a, opening->to[a]);
    }
    for (int64_t y = from[1]; y < to[1]; y++)
        for (int64_t x = from[0]; x < to[0]; x++) part_block(parts, x, y)->part = NO_PART;
}

/* Returns NULL if memory is short. */
static Parts *search(bh_solver *solver) {
    Store *store = &solver->store;
    Parts *parts = bh_store_host(store, 1, sizeof *parts);
    for (int a = 0; parts && a < 2; a++) cut_axis(solver, parts, a);
    if (!parts || store->exhausted) return NULL;
    size_t blocks = (size_t)(parts->blocks[0] * parts->blocks[1]);
    parts->block = bh_store_host(store, blocks, sizeof *parts->block);
    int64_t *stack = parts->block ? malloc((blocks + 1) * sizeof *stack) : NULL;
    if (!stack) return NULL;
    for (int64_t n = 0; n < solver->options.opening_count; n++)
        cut_out(parts, &solver->mesh, &solver->options.openings[n]);
    parts->count = bh_label_blocks(parts, &solver->mesh, stack);
    free(stack);
    parts->part = bh_store_host(store, parts->count, sizeof *parts->part);
    if (!parts->part) return NULL;
    bh_outline_parts(parts, &solver->mesh);
    return parts;
}

static bh_status check_shape(const Parts *parts, const Mesh *mesh, bh_error *error) {
    if (parts->count == 0)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the openings leave nothing of the plate; make them smaller");
    double place[2];
    if (bh_find_pinch(parts, mesh, place))
        return BH_FAIL(error, BH_BAD_INPUT,
                       "two pieces of the plate touch only at the corner (%.10g, %.10g); let the "
                       "openings overlap there, or leave some plate between them",
                       place[0], place[1]);
    for (const Part *part = parts->part; part < parts->part + parts->count; part++)
        if (part->loop[0] != 0 && part->loop[1] != 0 && !part->has_two_loops)
            return BH_FAIL(error, BH_BAD_INPUT,
                           "the part around (%.10g, %.10g) is a band that runs obliquely through "
                           "both periodic directions, which is not supported; join it to its image",
                           part->place[0], part->place[1]);
    return BH_OK;
}

static bh_status check_supports(const bh_solver *solver, bh_error *error) {
    for (int64_t n = 0; n < solver->options.support_count; n++) {
        const double *point = solver->options.supports[n].point;
        if (bh_find_spot(solver->parts, &solver->mesh, point).part == NO_PART)
            return BH_FAIL(error, BH_BAD_INPUT,
                           "the support at (%.10g, %.10g) is in an opening; move it onto the plate",
                           point[0], point[1]);
    }
    return BH_OK;
}

bh_status bh_find_parts(bh_solver *solver, bh_error *error) {
    solver->parts = search(solver);
    bh_status status =
        solver->parts ? check_shape(solver->parts, &solver->mesh, error) : no_room_for_maps(error);
    if (status == BH_OK) status = check_supports(solver, error);
    return bh_team_agree(&solver->team, status, error);
}

void bh_favour_outlines(const bh_solver *solver, Jumps *jumps) {
    const double beyond_any_sum = 1e15;
    for (int p = 0; p < solver->parts->count; p++) {
        for (int side = 0; side < 4; side++) {
            const Axis *axis = &solver->mesh.axis[side / 2];
            const Axis *box = &solver->parts->part[p].box.axis[side / 2];
            if (box->end[0] == END_PERIODIC) continue;
            double x = box->origin + side % 2 * box->size;
            x -= axis->size * floor((x - axis->origin) / axis->size);
            jumps->across[side / 2][bh_nearest_line(axis, x)] = beyond_any_sum;
        }
    }
}
