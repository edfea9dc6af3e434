#include "api/accuracy/at_cell_nodes.h"

#include <math.h>
#include <string.h>

#include "api/results/at_nodes.h"

void bh_sample_cell(bh_solver *solver, const Vector *vector, const Quantity *quantity, Box cell,
                    AtNodes values) {
    bh_read_cells(solver, vector, cell);
    int64_t count = bh_quantity_in_cells(solver, quantity, cell, solver->scratch);
    memcpy(values, solver->scratch->function, (size_t)count * sizeof *values);
}

double bh_remove_mean(const Basis *basis, AtNodes values) {
    int nodes = basis->degree + 1;
    double weight[MAX_NODES] = {0}, mean = 0;
    for (int i = 0; i < nodes * nodes; i++)
        weight[i / nodes] += (double)basis->product[0][i / nodes][i % nodes];
    for (int i = 0; i < nodes * nodes; i++)
        mean += weight[i / nodes] * weight[i % nodes] * values[i];
    for (int i = 0; i < nodes * nodes; i++) values[i] -= mean;
    return mean;
}

double bh_interpolate_in_cell(const Basis *basis, const AtNodes values, const wide position[2]) {
    int nodes = basis->degree + 1;
    wide weight[2][MAX_NODES], sum = 0;
    for (int a = 0; a < 2; a++) bh_basis_at(basis, position[a], 0, weight[a]);
    for (int i = 0; i < nodes * nodes; i++)
        sum += weight[1][i / nodes] * weight[0][i % nodes] * values[i];
    return (double)sum;
}

double bh_jump_at_face(bh_solver *solver, const Vector *vector, const Quantity *quantity, Box cell,
                       int axis, int end) {
    const Mesh *mesh = &solver->mesh;
    AtNodes own, other = {0};
    if (rigidity_of(solver, cell_beside(cell, axis, end)) > 0)
        bh_sample_cell(solver, vector, quantity, cell_beside(cell, axis, end), other);
    else if (!is_at_end(mesh, cell, axis, end) || !mesh_holds_slope(mesh, axis, end))
        return 0;
    bh_sample_cell(solver, vector, quantity, cell, own);
    int k = mesh->degree, across = axis ? k + 1 : 1, along = axis ? 1 : k + 1;
    double largest = 0;
    for (int t = 0; t <= k; t++)
        largest = fmax(largest, fabs(own[end * k * across + t * along] -
                                     other[!end * k * across + t * along]));
    return largest;
}
