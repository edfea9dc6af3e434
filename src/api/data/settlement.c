/* On a supported edge the form prescribes d2u/dn2, while the moment also has nu times the curvature
 * of u along the edge. This term makes up the difference, from the boundary nodes of x. */
#include "api/data/data.h"
#include "api/data/held.h"

/* The share of a cell's rigidity that the form leaves out at one of its corners on the edge: all of
 * it where the plate ends freely, and the excess over a softer neighbour. See fem/assembly.h. */
static double loose_share(const Mesh *mesh, int face, Box cell, int end) {
    int across = face / 2, along = !across;
    if (!mesh->varies)
        return mesh->axis[along].end[end] == END_FREE &&
               cell.lo[along] == end * (mesh->axis[along].cells - 1);
    int64_t corner[2];
    corner[across] = cell.lo[across] + face % 2;
    corner[along] = cell.lo[along] + end;
    return 1 - map_cell(mesh->map, corner[0], corner[1])->vertex /
                   map_cell(mesh->map, cell.lo[0], cell.lo[1])->rigidity;
}

/* Subtracts the integrals of u'' times each basis function of an edge's cell of unit length. By
 * parts, so that kinks count; at a held or symmetric corner nothing is left over. */
static void test_along(const Basis *basis, const Mesh *mesh, int face, Box cell, const double *u,
                       wide tested[MAX_NODES]) {
    int k = mesh->degree;
    for (int i = 0; i <= k; i++)
        for (int j = 0; j <= k; j++) tested[i] += basis->product[1][i][j] * u[j];
    for (int end = 0; end < 2; end++) {
        double share = (end ? 1 : -1) * loose_share(mesh, face, cell, end);
        for (int j = 0; j <= k; j++) tested[end * k] -= share * basis->slope[end][j] * u[j];
    }
}

static void add_cell(bh_solver *solver, System *system, int face, Box cell, double sign) {
    const Mesh *mesh = &system->matrix.mesh;
    if (cell_is_missing(mesh, cell.lo[0], cell.lo[1])) return;
    int across = face / 2, end = face % 2, k = mesh->degree;
    Box nodes = mesh_closure(mesh, cell), edge = nodes;
    edge.lo[across] += end * k;
    edge.hi[across] = edge.lo[across] + 1;
    double u[MAX_NODES], values[MAX_NODES * MAX_NODES];
    wide tested[MAX_NODES] = {0};
    solver->mg.backend->read(solver->mg.device, &system->x, edge, u);
    test_along(&solver->basis, mesh, face, cell, u, tested);
    wide factor = sign * (end ? 1 : -1) *
                  cell_rigidity(&solver->form, mesh, cell.lo[0], cell.lo[1]) *
                  solver->form.poisson_ratio / system->level->scale /
                  axis_width(&mesh->axis[0], cell.lo[0]) / axis_width(&mesh->axis[1], cell.lo[1]);
    for (int y = 0; y <= k; y++)
        for (int x = 0; x <= k; x++)
            values[y * (k + 1) + x] = (double)(factor * solver->basis.slope[end][across ? y : x] *
                                               tested[across ? x : y]);
    bh_add_to_right_side(solver, system, &system->b, nodes, values);
}

void bh_add_settlement(bh_solver *solver, double sign) {
    if (!solver->has_edge_moments || !solver->has_boundary_values ||
        solver->form.poisson_ratio == 0)
        return;
    for (System *system = solver->system; system < solver->system + solver->systems; system++) {
        const Mesh *mesh = &system->matrix.mesh;
        bh_finish_copies(solver);
        bh_system_update_ghosts(system, &system->x);
        for (int face = 0; face < 4; face++) {
            int across = face / 2, end = face % 2;
            if (mesh->axis[across].end[end] != END_SUPPORTED) continue;
            Box layer = mesh_cells(mesh);
            layer.lo[across] = end * (mesh->axis[across].cells - 1);
            layer.hi[across] = layer.lo[across] + 1;
            Box mine = mesh_grow(mesh, system->level->cells, uniform_reach(1, 0));
            Tiling cells = box_tiling(box_intersect(layer, mine), (int64_t[]){1, 1, 1});
            for (int64_t c = 0; c < cells.count; c++)
                add_cell(solver, system, face, box_tile(&cells, c), sign);
        }
    }
    bh_finish_copies(solver);
}
