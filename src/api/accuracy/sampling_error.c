#include "api/accuracy/sampling_error.h"

#include <math.h>

#include "api/accuracy/at_cell_nodes.h"
#include "api/accuracy/within_cells.h"

/* The difference is the error's leading term, and no bound. */
static const double CAUTION = 2;

static bool is_moment(bh_quantity name) {
    return name != BH_DEFLECTION && !is_shear(name);
}

/* The share of a moment's variation that a linear rigidity and a first order may fail to explain.
 */
static double unexplained(const WithinCell *within) {
    if (within->range == 0) return 1;
    const float *slope = within->rigidity.slope;
    double curved = 1 - (fabsf(slope[0]) + fabsf(slope[1])) / within->range;
    return fmin(0.03 + within->range + fabs(curved), 1);
}

static Doubt by_direction(const WithinCell *within, double error) {
    Doubt doubt = {0};
    doubt.cause[FROM_WIDTH] = error * within->share_of_x;
    doubt.cause[FROM_WIDTH + 1] = error - doubt.cause[FROM_WIDTH];
    return doubt;
}

Doubt bh_sampling_in_cell(const InCell *in) {
    bh_solver *solver = in->solver;
    WithinCell within = within_cell(solver, in->cell.lo[0], in->cell.lo[1]);
    double difference = bh_largest_in_cells(solver, &solver->system->p, in->quantity, in->cell);
    double own = in->reading->quantity == BH_DEFLECTION ? 0 : in->magnitude * within.range;
    if (is_moment(in->reading->quantity)) {
        AtNodes values;
        bh_sample_cell(solver, &solver->system->p, in->quantity, in->cell, values);
        double mean = fabs(bh_remove_mean(&solver->basis, values));
        difference = fmin(difference, mean + unexplained(&within) * difference);
        own *= unexplained(&within);
    }
    Doubt doubt = by_direction(&within, own);
    doubt.cause[FROM_ANYWHERE] = CAUTION * difference;
    return doubt;
}

Doubt bh_sampling_at_point(const InCell *in) {
    bh_solver *solver = in->solver;
    WithinCell within = within_cell(solver, in->cell.lo[0], in->cell.lo[1]);
    if (!is_moment(in->reading->quantity) || within.range == 0) return (Doubt){0};
    double excess = 0;
    for (int a = 0; a < 2; a++)
        excess += within.rigidity.slope[a] * (double)(2 * in->position[a] - 1);
    AtNodes moment, difference;
    bh_sample_cell(solver, solver->bending, in->quantity, in->cell, moment);
    bh_sample_cell(solver, &solver->system->p, in->quantity, in->cell, difference);
    (void)bh_remove_mean(&solver->basis, difference);
    double error = excess * bh_interpolate_in_cell(&solver->basis, moment, in->position) -
                   bh_interpolate_in_cell(&solver->basis, difference, in->position);
    return by_direction(&within, CAUTION * error / in->cells_at_reading);
}
