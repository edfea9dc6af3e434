/* Forces at points. */
#include <inttypes.h>
#include <math.h>

#include "api/data/data.h"
#include "api/data/held.h"
#include "api/results/small_loads.h"

/* Each rank adds to its own nodes of the cell, so the force counts once. */
static void add_in_cell(bh_solver *solver, System *system, const Place *place, Box cell,
                        double force) {
    const Mesh *mesh = &system->matrix.mesh;
    Box nodes = mesh_closure(mesh, cell);
    Box owned = box_intersect(nodes, system->b.nodes);
    if (box_is_empty(owned)) return;
    double weight[3][MAX_NODES], *values = solver->scratch->function;
    FOR_AXES (a)
        bh_weights_at_point(&solver->basis, mesh, a, cell.lo[a],
                            bh_position_in(mesh, place, a, cell.lo[a]), 0, weight[a]);
    for (int64_t z = owned.lo[2]; z < owned.hi[2]; z++)
        for (int64_t y = owned.lo[1]; y < owned.hi[1]; y++)
            for (int64_t x = owned.lo[0]; x < owned.hi[0]; x++)
                *values++ = force * weight[2][z - nodes.lo[2]] * weight[1][y - nodes.lo[1]] *
                            weight[0][x - nodes.lo[0]];
    bh_add_to_right_side(solver, system, &system->b, owned, solver->scratch->function);
}

/* Where u may jump, the cells that touch the point share the force evenly. */
static void add_force(bh_solver *solver, System *system, const bh_point_load *load) {
    static const Quantity value = {1, {{.factor = 1}}};
    const Mesh *mesh = &system->matrix.mesh;
    Place place;
    if (box_is_empty(system->level->unknowns) ||
        bh_boundary_takes(mesh, load->point, load->point) ||
        bh_locate_on_plate(mesh, load->point, "point load", &place.cell, place.position, NULL) !=
            BH_OK)
        return;
    Tiling cells = box_tiling(bh_cells_at(mesh, &place, &value), (int64_t[]){1, 1, 1});
    double share = (double)(load->force / system->level->scale / cells.count);
    for (int64_t c = 0; c < cells.count; c++)
        add_in_cell(solver, system, &place, box_tile(&cells, c), share);
}

static bh_status check_load(const Mesh *mesh, const bh_point_load *load, bh_error *error) {
    if (!isfinite(load->force))
        return BH_FAIL(error, BH_BAD_INPUT, "the point load is %g; it must be finite", load->force);
    Place place;
    return bh_locate_on_plate(mesh, load->point, "point load", &place.cell, place.position, error);
}

static bh_status check_loads(const Mesh *mesh, int64_t count, const bh_point_load *loads,
                             Arguments *arguments) {
    bh_error *error = &arguments->cause, cause;
    if (count < 0)
        return BH_FAIL(error, BH_BAD_INPUT, "the count of point loads is negative; pass 0 or more");
    if (count > 0 && !loads)
        return BH_FAIL(error, BH_BAD_INPUT, "the point load is NULL; pass its point and force");
    for (int64_t n = 0; n < count; n++) {
        if (check_load(mesh, loads + n, &cause) != BH_OK)
            return count == 1 ? BH_FAIL(error, BH_BAD_INPUT, "%s", cause.message)
                              : BH_FAIL(error, BH_BAD_INPUT, "in loads[%" PRId64 "], %s", n,
                                        cause.message);
        bh_digest(arguments, loads[n].point, mesh->dim);
        digest_number(arguments, loads[n].force);
    }
    return BH_OK;
}

bh_status bh_add_point_loads(bh_solver *solver, int64_t count, const bh_point_load *loads,
                             bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status = check_loads(&solver->mesh, count, loads, &arguments);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "point loads", error));
    if (count == 0 || !loads) return BH_OK;
    for (int l = 0; l < solver->systems; l++)
        for (int64_t n = 0; n < count; n++) add_force(solver, solver->system + l, loads + n);
    for (int64_t n = 0; n < count; n++) {
        solver->total_force += loads[n].force;
        if (bh_boundary_takes(&solver->mesh, loads[n].point, loads[n].point))
            bh_give_to_boundary(solver, loads[n].point, loads[n].point, loads[n].force);
        else
            bh_note_small_load(solver, loads[n].point, 0, loads[n].force);
    }
    return bh_conclude_data(solver, BH_OK, &arguments.cause, error);
}

bh_status bh_add_point_load(bh_solver *solver, const double point[3], double force,
                            bh_error *error) {
    BH_TRY(bh_check_solver(solver, error));
    bh_point_load load = {.force = force};
    for (int a = 0; point && a < solver->mesh.dim; a++) load.point[a] = point[a];
    return bh_add_point_loads(solver, 1, point ? &load : NULL, error);
}
