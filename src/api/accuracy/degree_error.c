/* How much of the difference to a lower degree is a reading's own error. */
#include <math.h>

#include "api/accuracy/at_cell_nodes.h"
#include "api/accuracy/in_cell.h"

/* The largest change in the quantity from the cell's nodes to the like nodes of a neighbour. */
static double change_to_neighbours(const InCell *in, const Vector *vector, bool without_means) {
    bh_solver *solver = in->solver;
    int count = (solver->mesh.degree + 1) * (solver->mesh.degree + 1), neighbours[2] = {0, 0};
    AtNodes own, other;
    bh_sample_cell(solver, vector, in->quantity, in->cell, own);
    if (without_means) (void)bh_remove_mean(&solver->basis, own);
    double change = 0;
    for (int face = 0; face < 4; face++) {
        Box next = cell_beside(in->cell, face / 2, face % 2);
        if (rigidity_of(solver, next) == 0) continue;
        neighbours[face / 2]++;
        bh_sample_cell(solver, vector, in->quantity, next, other);
        if (without_means) (void)bh_remove_mean(&solver->basis, other);
        for (int i = 0; i < count; i++) change = fmax(change, fabs(own[i] - other[i]));
    }
    return neighbours[0] > 0 && neighbours[1] > 0 ? change : INFINITY;
}

/* A degree below 4 loses much of the moments that the mesh does show. Their error is only the
 * change in that from cell to cell, and what comes from afar, which has a mean. At an edge, degree
 * 2 has an error of its own that even this overrates, so there the moments' own slopes have a say.
 */
static double beyond_shown_moments(const InCell *in) {
    bh_solver *solver = in->solver;
    double error = change_to_neighbours(in, &solver->system->p, false);
    if (is_shear(in->reading->quantity)) return error;
    AtNodes values;
    bh_sample_cell(solver, &solver->system->p, in->quantity, in->cell, values);
    error += fabs(bh_remove_mean(&solver->basis, values));
    if (solver->mesh.degree > 3) return error;
    return fmin(error, 0.1 * error + change_to_neighbours(in, solver->bending, true));
}

double bh_difference_in_cell(const InCell *in) {
    bh_solver *solver = in->solver;
    double largest = bh_largest_in_cells(solver, &solver->system->p, in->quantity, in->cell);
    int k = solver->mesh.degree;
    if (k < 3 || k > 4 || in->reading->quantity == BH_DEFLECTION) return largest;
    return fmin(largest, beyond_shown_moments(in));
}
