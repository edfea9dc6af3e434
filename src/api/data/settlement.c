/* On a supported edge the form prescribes d2u/dn2, while the moment also has nu times the curvature
 * of u along the edge. This term makes up the difference, from the boundary nodes of x. */
#include "api/data/data.h"
#include "api/data/held.h"

/* Subtracts the integrals of u'' times each basis function of an edge's cell of unit length. By
 * parts, so that kinks count; at a held or symmetric corner nothing is left over. */
static void test_along(const Basis *basis, const Mesh *mesh, int along, int64_t cell,
                       const double *u, wide tested[MAX_NODES]) {
    int k = mesh->degree;
    for (int i = 0; i <= k; i++)
        for (int j = 0; j <= k; j++) tested[i] += basis->product[1][i][j] * u[j];
    for (int end = 0; end < 2; end++) {
        if (mesh->axis[along].end[end] != END_FREE || cell != end * (mesh->axis[along].cells - 1))
            continue;
        for (int j = 0; j <= k; j++)
            tested[end * k] -= (end ? 1 : -1) * basis->slope[end][j] * u[j];
    }
}

static void add_cell(bh_solver *solver, System *system, int face, Box cell, double sign) {
    const Mesh *mesh = &system->matrix.mesh;
    int across = face / 2, end = face % 2, along = !across, k = mesh->degree;
    Box nodes = mesh_closure(mesh, cell), edge = nodes;
    edge.lo[across] += end * k;
    edge.hi[across] = edge.lo[across] + 1;
    double u[MAX_NODES], values[MAX_NODES * MAX_NODES];
    wide tested[MAX_NODES] = {0};
    solver->mg.backend->read(solver->mg.device, &system->x, edge, u);
    test_along(&solver->basis, mesh, along, cell.lo[along], u, tested);
    wide factor = sign * (end ? 1 : -1) * solver->form.rigidity * solver->form.poisson_ratio /
                  system->level->scale / mesh_spacing(mesh, 0) / mesh_spacing(mesh, 1);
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
