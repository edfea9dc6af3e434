#include "api/results/at_nodes.h"

#include <math.h>
#include <string.h>

#include "api/results/cell_factors.h"
#include "api/results/joining.h"

static Sampling derivative_at_nodes(const bh_solver *solver, int axis, int derivative) {
    if (derivative < 3) return solver->at_nodes[axis][derivative];
    Sampling sampling = solver->at_nodes[axis][0];
    for (int q = 0; q < sampling.count; q++)
        bh_weights_at_point(&solver->basis, &solver->mesh, axis, 0, solver->basis.node[q],
                            derivative, sampling.weight[q]);
    for (int q = 0; sampling.uneven && q < sampling.count; q++)
        for (int j = 0; j <= sampling.degree; j++)
            sampling.weight[q][j] *= pow(axis_relative_width(sampling.uneven, 0), derivative);
    sampling.power = -derivative;
    return sampling;
}

static void add_by_cell(const Mesh *mesh, const QuantityTerm *term, Box cells, const double *values,
                        double *sum) {
    int points = mesh->degree + 1, row = (int)box_extent(cells, 0) * points;
    double factor[TILE_POINTS] = {0};
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        for (int i = 0; i < row; i++)
            factor[i] = i % points ? factor[i - 1]
                                   : bh_factor_in_cell(mesh, term, cells.lo[0] + i / points, y);
        for (int j = 0; j < points; j++, values += row, sum += row)
            for (int i = 0; i < row; i++) sum[i] += factor[i] * values[i];
    }
}

int64_t bh_quantity_in_cells(const bh_solver *solver, const Quantity *quantity, Box cells,
                             TileScratch *scratch) {
    const Mesh *mesh = &solver->mesh;
    double *sum = scratch->function;
    int64_t count = box_volume(cells);
    for (int a = 0; a < mesh->dim; a++) count *= mesh->degree + 1;
    if (mesh->varies) memset(sum, 0, count * sizeof *sum);
    for (int n = 0; n < quantity->terms; n++) {
        Sampling samples[3];
        FOR_AXES (a) {
            samples[a] = derivative_at_nodes(solver, a, quantity->term[n].derivative[a]);
            samples[a].first_cell = cells.lo[a];
            samples[a].cells = (int)box_extent(cells, a);
        }
        const double *values = bh_nodes_to_samples(samples, scratch);
        double factor = quantity->term[n].factor;
        if (mesh->varies)
            add_by_cell(mesh, &quantity->term[n], cells, values, sum);
        else
            for (int64_t i = 0; i < count; i++) sum[i] = (n ? sum[i] : 0) + factor * values[i];
    }
    return count;
}

static Box cells_for_quantity(const Mesh *mesh, Box tile) {
    return mesh_grow(mesh, tile, uniform_reach(mesh_shared_nodes(mesh), 0));
}

Box bh_nodes_for_quantity(const Mesh *mesh, Box tile) {
    return mesh_closure(mesh, cells_for_quantity(mesh, tile));
}

static double share_of_node(const Mesh *mesh, int axis, int64_t node) {
    bool between =
        node % mesh->degree == 0 && node > 0 && node < mesh->axis[axis].cells * mesh->degree;
    return between && !mesh->discontinuous ? 0.5 : 1;
}

static void average_alike_cells(const bh_solver *solver, Box cells, Box nodes,
                                TileScratch *scratch) {
    const Mesh *mesh = &solver->mesh;
    Sampling identity[3];
    FOR_AXES (a) {
        identity[a] = bh_sample_at(&solver->basis.at_nodes, mesh, cells, a, 0);
        for (int64_t i = 0; i < box_extent(nodes, a); i++)
            scratch->x[a][i] = share_of_node(mesh, a, nodes.lo[a] + i);
    }
    double *mean = scratch->nodal;
    bh_crop(bh_samples_to_nodes(identity, scratch), mesh_closure(mesh, cells), nodes, mean);
    for (int64_t z = 0; z < box_extent(nodes, 2); z++)
        for (int64_t y = 0; y < box_extent(nodes, 1); y++)
            for (int64_t x = 0; x < box_extent(nodes, 0); x++)
                *mean++ *= scratch->x[0][x] * scratch->x[1][y] * scratch->x[2][z];
}

void bh_quantity_at_nodes(const bh_solver *solver, const Quantity *quantity, Box tile, Box nodes,
                          TileScratch *scratch) {
    Box cells = cells_for_quantity(&solver->mesh, tile);
    bh_quantity_in_cells(solver, quantity, cells, scratch);
    if (solver->mesh.varies)
        bh_join_cells(&solver->mesh, cells, scratch->function, nodes,
                      (Joined){scratch->nodal, scratch->swept[0], scratch->swept[1]});
    else
        average_alike_cells(solver, cells, nodes, scratch);
}

void bh_bounds_at_nodes(const bh_solver *solver, const Quantity *quantity, Box tile, Box nodes,
                        TileScratch *scratch, const double *bounds[2]) {
    bh_quantity_at_nodes(solver, quantity, tile, nodes, scratch);
    for (int end = 0; end < 2; end++)
        bounds[end] = solver->mesh.varies ? scratch->swept[end] : scratch->nodal;
}
