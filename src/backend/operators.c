#include "backend/operators.h"

#include "backend/varying_operators.h"
#include "fem/poisson_tables.h"
#include "fem/tables.h"

Operator bh_make_operator(Store *store, const Basis *basis, const Form *form, const Mesh *mesh,
                          const Weights *weights, Real real) {
    if (mesh->varies) return bh_make_varying_operator(store, basis, form, mesh, weights, 0, real);
    size_t size = mesh->discontinuous ? POISSON_CELL_TABLE_SIZE(mesh->degree)
                                      : CELL_TABLE_SIZE(mesh->degree),
           count = size * mesh->dim;
    double *table = bh_store_host(store, count, sizeof *table);
    for (int a = 0; table && a < mesh->dim; a++)
        (mesh->discontinuous ? bh_poisson_cell_table : bh_cell_table)(
            basis, form, mesh, a, weights->axis[a], table + a * size);
    Operator matrix = {
        .mesh = *mesh, .real = real, .cell = bh_store_reals(store, table, count, real)};
    if (!has_edge_terms(form, mesh, 0) && !has_edge_terms(form, mesh, 1)) return matrix;
    table = bh_store_host(store, EDGE_TABLE_SIZE(mesh->degree), sizeof *table);
    if (table) bh_edge_table(basis, form, weights, table);
    matrix.edges = bh_store_reals(store, table, EDGE_TABLE_SIZE(mesh->degree), real);
    return matrix;
}

Operator bh_make_mass(Store *store, const Basis *basis, const Form *form, const Mesh *mesh) {
    if (mesh->discontinuous) return (Operator){0};
    Weights weights = bh_form_weights(&(Form){.foundation = 1}, mesh);
    wide mass = weights.scale / bh_form_weights(form, mesh).scale;
    if (mesh->varies)
        return bh_make_varying_operator(store, basis, form, mesh, &(Weights){0}, mass, FLOAT64);
    FOR_AXES (a) weights.axis[a].foundation = mass;
    return bh_make_operator(store, basis, form, mesh, &weights, FLOAT64);
}

Weights bh_stiffness_weights(const Mesh *mesh) {
    return bh_form_weights(&(Form){.tension = {1, 1, 1}}, mesh);
}

Operator bh_make_stiffness(Store *store, const Basis *basis, const Form *form, const Mesh *mesh) {
    Weights weights = bh_stiffness_weights(mesh);
    Form faces = {.penalty = form->penalty, .boundary_penalty = form->boundary_penalty};
    return bh_make_operator(store, basis, &faces, mesh, &weights, FLOAT64);
}

static Interpolation make_interpolation(Store *store, const Basis *basis, const Mesh *fine,
                                        const Mesh *coarse, int axis, int64_t first_node,
                                        int64_t nodes, Real real) {
    Interpolation line = {.first_node = first_node, .nodes = nodes};
    size_t count = (size_t)nodes, weights = (size_t)basis->degree + 1;
    int32_t *cell = bh_store_host(store, count, sizeof *cell);
    int32_t *start = bh_store_host(store, count + 3, sizeof *start);
    double *by_node = bh_store_host(store, count * WEIGHT_ROW, sizeof *by_node);
    double *by_weight = bh_store_host(store, count * weights, sizeof *by_weight);
    if (store->exhausted) return line;

    size_t cells = 1;
    for (int32_t i = 0; i < nodes; i++) {
        double *row = by_node + (size_t)i * WEIGHT_ROW;
        int64_t holder = bh_interpolation_row(basis, fine, coarse, axis, first_node + i, row);
        if (i == 0) line.first_cell = holder - 1;
        cell[i] = (int32_t)(holder - line.first_cell);
        if (i == 0 || cell[i] != cell[i - 1]) start[cells++] = i;
        for (size_t j = 0; j < weights; j++) by_weight[j * count + i] = row[j];
    }
    start[cells] = start[cells + 1] = (int32_t)nodes;
    line.cell = bh_store_table(store, cell, count * sizeof *cell);
    line.start = bh_store_table(store, start, (cells + 2) * sizeof *start);
    line.by_node = bh_store_reals(store, by_node, count * WEIGHT_ROW, real);
    line.by_weight = bh_store_reals(store, by_weight, count * weights, real);
    return line;
}

Transfer bh_make_transfer(Store *store, const Basis *basis, const Mesh *fine, const Mesh *coarse,
                          Box cells, Real real) {
    Transfer transfer = {
        .dim = fine->dim, .degree = fine->degree, .discontinuous = fine->discontinuous};
    Box nodes = mesh_closure(fine, mesh_surround(fine, cells, uniform_reach(2, 2)));
    for (int a = 0; a < fine->dim; a++)
        transfer.axis[a] = make_interpolation(store, basis, fine, coarse, a, nodes.lo[a],
                                              box_extent(nodes, a), real);
    return transfer;
}
