/* Loads from values on an even grid. */
#include <inttypes.h>
#include <stdio.h>

#include "api/data/data.h"
#include "api/shapes/separable.h"

#define MOST_VALUES 1e18

typedef struct {
    const bh_raster *raster;
    int dim;
} Source;

static bh_status check_axis(const bh_raster *raster, int axis, bh_error *error) {
    char name = "xyz"[axis];
    if (raster->count[axis] < 1)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the load grid has %" PRId64 " values along %c; it needs at least one",
                       raster->count[axis], name);
    if (raster->count[axis] == 1 && raster->registration == BH_NODES)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the load grid has one node along %c; give two or more, or use pixels",
                       name);
    double first = raster->first[axis], step = raster->step[axis];
    if (step > 0 && isfinite(first + step * (double)raster->count[axis])) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the load grid starts at %c = %g with a step of %g; both must be finite, and "
                   "the step positive",
                   name, first, step);
}

static bh_status check_raster(const bh_raster *raster, int dim, bh_error *error) {
    if (!raster) return BH_FAIL(error, BH_BAD_INPUT, "the load grid is NULL; pass a bh_raster");
    if (raster->struct_size != sizeof *raster)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the load grid's struct_size is %zu; set it to sizeof(bh_raster)",
                       raster->struct_size);
    if ((unsigned)raster->registration > BH_NODES)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the load grid's registration is %d; choose BH_PIXELS or BH_NODES",
                       (int)raster->registration);
    if (!raster->values == !raster->read)
        return BH_FAIL(error, BH_BAD_INPUT, "the load grid has %s; set one of them",
                       raster->read ? "both values and read" : "neither values nor read");
    double total = 1;
    for (int a = 0; a < dim; a++) {
        BH_TRY(check_axis(raster, a, error));
        total *= (double)raster->count[a];
    }
    if (total <= MOST_VALUES) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the load grid has %g values; check its counts", total);
}

/* Values that only rounding brings into the box are not used. */
static bh_status place(const bh_raster *raster, const Mesh *mesh, int axis, Profile *profile,
                       bh_error *error) {
    double origin = mesh->axis[axis].origin, size = mesh->axis[axis].size,
           slack = mesh_slack(mesh, axis);
    bool linear = raster->registration == BH_NODES;
    int64_t count = raster->count[axis];
    wide step = raster->step[axis];
    wide start = (wide)raster->first[axis] - origin - (linear ? 0 : step / 2);
    *profile = (Profile){ruler_of(mesh, axis, origin), start, step, linear, count, {0, count}};
    profile->used = bh_profile_values(profile, (Interval){slack, (wide)size - slack});
    if (profile->used.lo < profile->used.hi) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the load grid covers %c from %.10g to %.10g and misses the box, from %.10g to "
                   "%.10g; check the grid's coordinates and the box's origin",
                   "xyz"[axis], (double)(origin + start),
                   (double)(origin + start + (count - linear) * step), origin, origin + size);
}

static bh_status refuse_value(const Source *source, const bh_block *window, int64_t offset,
                              double value, bh_error *error) {
    char place[3][48] = {""}, index[3][32] = {""};
    for (int a = 0; a < source->dim; a++) {
        int64_t i = window->first[a] + offset % window->count[a];
        offset /= window->count[a];
        (void)snprintf(place[a], sizeof place[a], "%s%c = %.10g", a ? ", " : "", "xyz"[a],
                       source -> raster -> first[a] + (double)i * source -> raster -> step[a]);
        (void)snprintf(index[a], sizeof index[a], "%s%c = %" PRId64, a ? ", " : "", "ijk"[a], i);
    }
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the load grid is %s at %s%s%s (%s%s%s, from 0); it must be finite in the box",
                   isnan(value) ? "NaN" : "infinite", place[0], place[1], place[2], index[0],
                   index[1], index[2]);
}

static bh_status read_window(const void *context, const bh_block *window, double *values,
                             bh_error *error) {
    const Source *source = context;
    const bh_raster *raster = source->raster;
    Box all = {.hi = {1, 1, 1}}, part = all;
    for (int a = 0; a < source->dim; a++) {
        all.hi[a] = raster->count[a];
        part.lo[a] = window->first[a];
        part.hi[a] = window->first[a] + window->count[a];
    }
    if (raster->values) {
        bh_crop(raster->values, all, part, values);
    } else {
        bh_describe(error, "the load grid's read function failed, and gave no reason");
        BH_TRY(raster->read(window, values, raster->context, error));
    }
    for (int64_t i = 0, count = box_volume(part); i < count; i++)
        if (!isfinite(values[i])) return refuse_value(source, window, i, values[i], error);
    return BH_OK;
}

/* Into the finest system's q, so that a grid that is refused half way leaves the data as they were.
 */
static bh_status assemble(bh_solver *solver, const bh_raster *raster, Forces *forces,
                          bh_error *error) {
    Source source = {raster, solver->mesh.dim};
    SeparableLoad load = {.read = read_window, .source = &source};
    for (int a = 0; a < source.dim; a++)
        BH_TRY(place(raster, &solver->mesh, a, &load.profile[a], error));
    solver->mg.backend->zero(solver->mg.device, &solver->system->q);
    return bh_assemble_separable(solver, solver->system, &load, &solver->system->q, forces, error);
}

/* The values are not compared: a rank reads only those on its part of the mesh. */
static bh_status agree_on_raster(bh_solver *solver, const bh_raster *raster, bh_error *error) {
    Arguments arguments = {0};
    arguments.status = check_raster(raster, solver->mesh.dim, &arguments.cause);
    for (int a = 0; arguments.status == BH_OK && a < solver->mesh.dim; a++) {
        double axis[] = {raster->registration, (double)raster->count[a], raster->first[a],
                         raster->step[a]};
        bh_digest(&arguments, axis, 4);
    }
    return bh_agree_on_arguments(solver, &arguments, "load grids", error);
}

bh_status bh_add_grid_load(bh_solver *solver, const bh_raster *raster, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    BH_TRY(agree_on_raster(solver, raster, error));
    System *system = solver->system;
    bh_error cause;
    Forces forces = {0};
    BH_TRY(bh_conclude(solver, assemble(solver, raster, &forces, &cause), &cause, error));
    double force = (double)forces.total;
    bh_team_sum(&solver->team, &force, 1);
    double norm = sqrt(bh_system_squared_norm(system, &system->q));
    if (!isfinite(norm) || !isfinite(force)) {
        bh_describe(&cause, "the load grid's values are too large to solve for; check its units");
        return bh_conclude(solver, BH_BAD_INPUT, &cause, error);
    }
    bh_spread_load(solver);
    solver->total_force += force;
    for (int face = 0; face < FACES; face++) solver->held_loads[face] += forces.held[face];
    return bh_conclude_data(solver, BH_OK, &cause, error);
}
