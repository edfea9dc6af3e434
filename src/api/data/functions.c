/* Assembles the right-hand side on the host, tile by tile, and adds it to the back end's vector. */

#include "api/solver.h"
#include "fem/integrals.h"

/* A tile takes in the cells below it, so that each node's sum is formed whole, and the same on any
 * partition. */
static bh_status add_term(bh_solver *solver, System *system, const Term *term, bh_error *error) {
    const Mesh *mesh = &system->matrix.mesh;
    Multigrid *mg = &solver->mg;
    Box covered = bh_term_cells(mesh, term);
    Box reached = mesh_grow(mesh, covered, uniform_reach(0, 1));
    Tiling tiles = bh_host_tiles(mesh, box_intersect(reached, system->level->cells));
    for (int64_t t = 0; t < tiles.count; t++) {
        Box tile = box_tile(&tiles, t);
        Box cells = box_intersect(mesh_grow(mesh, tile, uniform_reach(1, 0)), covered);
        Box nodes = mesh_closure(mesh, cells);
        Box owned = box_intersect(nodes, mesh_owned_unknowns(mesh, tile));
        if (box_is_empty(owned)) continue;
        const double *integrals = NULL;
        BH_TRY(bh_integrate_term(&solver->basis, &solver->form, mesh, cells, term, solver->scratch,
                                 &integrals, error));
        bh_crop(integrals, nodes, owned, solver->scratch->nodal);
        mg->backend->add(mg->device, &system->b, owned, solver->scratch->nodal);
    }
    return BH_OK;
}

bh_status bh_conclude_data(bh_solver *solver, bh_status status, bh_error *cause, bh_error *error) {
    status = bh_conclude(solver, status, cause, error);
    solver->data_is_broken |= status != BH_OK;
    return status;
}

static bh_status add_terms(bh_solver *solver, const Term *terms, int count, bh_error *error) {
    bh_error cause;
    bh_status status = BH_OK;
    for (int n = 0; n < count * solver->systems && status == BH_OK; n++)
        status = add_term(solver, solver->system + n / count, terms + n % count, &cause);
    return bh_conclude_data(solver, status, &cause, error);
}

static BoxList boundary_of(const System *system) {
    return box_shell(system->b.nodes, system->level->unknowns);
}

bh_status bh_clear_data(bh_solver *solver, bh_error *error) {
    Multigrid *mg = &solver->mg;
    for (System *system = solver->system; system < solver->system + solver->systems; system++) {
        mg->backend->zero(mg->device, &system->b);
        BoxList boundary = boundary_of(system);
        for (int n = 0; solver->has_boundary_values && n < boundary.count; n++)
            mg->backend->combine(mg->device, boundary.box[n], 1, &system->b, 0, &system->x);
    }
    solver->total_force = 0;
    solver->data_is_broken = solver->has_boundary_values = false;
    bh_choose_cycle(solver, false);
    bh_error cause;
    return bh_conclude(solver, BH_OK, &cause, error);
}

bh_status bh_add_load(bh_solver *solver, bh_function load, bh_error *error) {
    BH_TRY(bh_check_function(load, "load", error));
    return add_terms(solver, &(Term){.function = load, .name = "load"}, 1, error);
}

static bh_status add_on_faces(bh_solver *solver, bh_function datum, const char *name,
                              bool supported, bh_error *error) {
    BH_TRY(bh_check_function(datum, name, error));
    Term faces[6];
    int count = 0;
    for (int face = 0; face < 2 * solver->mesh.dim; face++)
        if (solver->form.supported[face / 2][face % 2] == supported)
            faces[count++] = (Term){datum, name, true, face / 2, face % 2};
    if (!supported && count > 0) bh_choose_cycle(solver, true);
    return add_terms(solver, faces, count, error);
}

bh_status bh_add_slope(bh_solver *solver, bh_function slope, bh_error *error) {
    return add_on_faces(solver, slope, "slope", false, error);
}

bh_status bh_add_curvature(bh_solver *solver, bh_function curvature, bh_error *error) {
    return add_on_faces(solver, curvature, "curvature", true, error);
}

static bh_status add_values(bh_solver *solver, System *system, Box nodes, bh_function value,
                            bh_error *error) {
    const Mesh *mesh = &system->matrix.mesh;
    TileScratch *scratch = solver->scratch;
    bh_grid grid = {0};
    bool has_normal = false;
    for (int a = 2; a >= 0; a--) {
        grid.count[a] = box_extent(nodes, a);
        grid.x[a] = scratch->x[a];
        for (int64_t i = 0; i < grid.count[a]; i++)
            scratch->x[a][i] = bh_node_coordinate(&solver->basis, mesh, a, nodes.lo[a] + i);
        if (has_normal || a >= mesh->dim || grid.count[a] > 1) continue;
        grid.normal[a] = (nodes.lo[a] == mesh->cells[a] * mesh->degree) - (nodes.lo[a] == 0);
        has_normal = grid.normal[a] != 0;
    }
    BH_TRY(bh_evaluate(value, "boundary value", mesh->dim, &grid, scratch, error));
    solver->mg.backend->add(solver->mg.device, &system->x, nodes, scratch->function);
    return BH_OK;
}

bh_status bh_add_boundary_value(bh_solver *solver, bh_function value, bh_error *error) {
    BH_TRY(bh_check_function(value, "boundary value", error));
    solver->has_boundary_values = true;
    bh_choose_cycle(solver, true);
    bh_error cause;
    bh_status status = BH_OK;
    for (System *system = solver->system; system < solver->system + solver->systems; system++) {
        BoxList boundary = boundary_of(system);
        for (int n = 0; n < boundary.count; n++) {
            Tiling tiles =
                box_tiling(boundary.box[n], (int64_t[]){TILE_POINTS, TILE_POINTS, TILE_POINTS});
            for (int64_t t = 0; t < tiles.count && status == BH_OK; t++)
                status = add_values(solver, system, box_tile(&tiles, t), value, &cause);
        }
    }
    return bh_conclude_data(solver, status, &cause, error);
}

double bh_get_total_force(const bh_solver *solver) {
    return solver->total_force;
}
