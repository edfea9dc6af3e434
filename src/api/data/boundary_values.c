/* The values of u on the boundary: interpolated, and where they are rough, corrected so that their
 * integral over the boundary is kept. */
#include "api/data/data.h"

/* -1 or 1 if the direction's lower or upper end holds the node; else 0. */
static int held_side(const Mesh *mesh, int axis, int64_t node) {
    if (node == 0) return -!mesh_is_open(mesh, axis, 0);
    return node == mesh->axis[axis].cells * mesh->degree && !mesh_is_open(mesh, axis, 1);
}

/* Of a 2D mesh, with the cells beyond a periodic end. */
static bool touches_plate(const Mesh *mesh, int64_t x, int64_t y) {
    int k = mesh->degree;
    for (int64_t j = floor_div(y - 1, k); j <= y / k; j++)
        for (int64_t i = floor_div(x - 1, k); i <= x / k; i++)
            if (map_cell(mesh->map, i, j)->rigidity > 0) return true;
    return false;
}

static void clear_off_plate(const Mesh *mesh, Box nodes, double *values) {
    for (int64_t y = nodes.lo[1]; y < nodes.hi[1]; y++)
        for (int64_t x = nodes.lo[0]; x < nodes.hi[0]; x++, values++)
            if (!touches_plate(mesh, x, y)) *values = 0;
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
        grid.normal[a] = held_side(mesh, a, nodes.lo[a]);
        has_normal = grid.normal[a] != 0;
    }
    bh_evaluate_unchecked(value, &grid, scratch);
    if (mesh_has_openings(mesh)) clear_off_plate(mesh, nodes, scratch->function);
    BH_TRY(bh_check_finite("boundary value", mesh->dim, &grid, scratch, error));
    bh_add_tile(solver, &system->x, nodes, scratch->function);
    return BH_OK;
}

bh_status bh_interpolate_boundary(bh_solver *solver, System *system, bh_function value,
                                  bh_error *error) {
    BoxList boundary = boundary_of(system);
    for (int n = 0; n < boundary.count; n++) {
        Tiling tiles =
            box_tiling(boundary.box[n], (int64_t[]){TILE_POINTS, TILE_POINTS, TILE_POINTS});
        for (int64_t t = 0; t < tiles.count; t++)
            BH_TRY(add_values(solver, system, box_tile(&tiles, t), value, error));
    }
    return BH_OK;
}

/* For a node on a face of the box: the share of its weight along that face that is on the plate. */
static double share_on_plate(const Mesh *mesh, int across, const int64_t node[3]) {
    if (!mesh_has_openings(mesh)) return 1;
    int along = !across, k = mesh->degree;
    int64_t cell[2], last = min64(node[along] / k, mesh->axis[along].cells - 1);
    cell[across] = node[across] > 0 ? mesh->axis[across].cells - 1 : 0;
    wide all = 0, present = 0;
    for (cell[along] = max64(node[along] - 1, 0) / k; cell[along] <= last; cell[along]++) {
        wide width = axis_width(&mesh->axis[along], cell[along]);
        all += width;
        if (!cell_is_missing(mesh, cell[0], cell[1])) present += width;
    }
    return (double)(present / all);
}

/* The integral of a node's basis function over all the faces that hold it. */
static double boundary_weight(const Basis *basis, const Mesh *mesh, const int64_t node[3]) {
    double along[3], weight = 0;
    FOR_AXES (a) along[a] = node_weight(basis, mesh, a, node[a]);
    for (int a = 0; a < mesh->dim; a++)
        if (held_side(mesh, a, node[a]))
            weight += along[(a + 1) % 3] * along[(a + 2) % 3] * share_on_plate(mesh, a, node);
    return weight;
}

static void add_missed(bh_solver *solver, System *system, const Term *term, Box cell,
                       const double *missed) {
    Box nodes = mesh_closure(term->mesh, cell);
    double area = 1;
    FOR_AXES (a) {
        if (term->field->spans[a]) area *= (double)axis_width(&term->mesh->axis[a], cell.lo[a]);
        if (term->field->normal[a] < 0) nodes.hi[a] = nodes.lo[a] + 1;
        if (term->field->normal[a] > 0) nodes.lo[a] = nodes.hi[a] - 1;
    }
    Box owned = box_intersect(nodes, system->b.nodes);
    if (box_is_empty(owned)) return;
    double *change = solver->scratch->nodal;
    bh_crop(missed, nodes, owned, change);
    for (int64_t z = owned.lo[2]; z < owned.hi[2]; z++)
        for (int64_t y = owned.lo[1]; y < owned.hi[1]; y++)
            for (int64_t x = owned.lo[0]; x < owned.hi[0]; x++)
                *change++ *= area / boundary_weight(term->basis, term->mesh, (int64_t[]){x, y, z});
    bh_add_tile(solver, &system->x, owned, solver->scratch->nodal);
}

bh_status bh_correct_boundary(bh_solver *solver, System *system, Term *term, bh_error *error) {
    if (!term->projector) return BH_OK;
    term->own = system->level->cells;
    Box reached = mesh_grow(term->mesh, term->own, uniform_reach(1, 0));
    Tiling each = box_tiling(box_intersect(reached, bh_term_cells(term)), (int64_t[]){1, 1, 1});
    for (int64_t c = 0; c < each.count; c++) {
        Box cell = box_tile(&each, c);
        if (cell_is_missing(term->mesh, cell.lo[0], cell.lo[1]) ||
            !bh_needs_projection(term->projector, cell))
            continue;
        const double *missed = NULL;
        BH_TRY(bh_integrate_missed(term, cell, solver->scratch, &missed, error));
        if (missed) add_missed(solver, system, term, cell, missed);
    }
    return BH_OK;
}
