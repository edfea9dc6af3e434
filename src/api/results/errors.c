/* Norms of the error. */
#include <math.h>

#include "api/solver.h"
#include "fem/norms.h"

static bh_status check_request(bh_function exact, int order, const double *norms, bh_error *error) {
    if (order < 0 || order > 2)
        return BH_FAIL(error, BH_BAD_INPUT, "the order is %d; choose 0, 1 or 2", order);
    BH_TRY(bh_check_function(exact, "exact solution", error));
    return bh_check_pointer(norms, "place for the norm", error);
}

static bh_status agree_on_request(bh_solver *solver, bh_function exact, int order,
                                  const double *norms, bh_error *error) {
    Arguments arguments = {0};
    arguments.status = check_request(exact, order, norms, &arguments.cause);
    digest_number(&arguments, order);
    return bh_agree_on_arguments(solver, &arguments, "orders", error);
}

bh_status bh_measure_jumps(bh_solver *solver, bh_function exact, double *norm, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    BH_TRY(agree_on_request(solver, exact, 1, norm, error));
    const Mesh *mesh = &solver->mesh;
    bh_error cause;
    bh_status status = BH_OK;
    double square = 0;
    Tiling tiles = bh_host_tiles(mesh, solver->mg.level->cells);
    for (int64_t n = 0; n < tiles.count * mesh->dim && status == BH_OK; n++) {
        int axis = (int)(n % mesh->dim);
        Box cells = box_tile(&tiles, n / mesh->dim);
        int64_t first_owned = cells.lo[axis];
        cells.lo[axis] -= first_owned > 0;
        bh_read_cells(solver, cells);
        status = bh_integrate_jumps(&solver->basis, &solver->form, mesh, cells, first_owned, axis,
                                    exact, solver->scratch, &square, &cause);
    }
    bh_team_sum(&solver->team, &square, 1);
    *norm = sqrt(square);
    return bh_conclude(solver, status, &cause, error);
}

bh_status bh_measure_error(bh_solver *solver, bh_function exact, int order, double *norms,
                           bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    BH_TRY(agree_on_request(solver, exact, order, norms, error));
    bh_error cause;
    bh_status status = BH_OK;
    double squares[3] = {0};
    Tiling tiles = bh_host_tiles(&solver->mesh, solver->mg.level->cells);
    for (int64_t t = 0; t < tiles.count && status == BH_OK; t++) {
        Box cells = box_tile(&tiles, t);
        bh_read_cells(solver, cells);
        status = bh_integrate_error(&solver->basis, &solver->mesh, cells, exact, order,
                                    solver->scratch, squares, &cause);
    }
    bh_team_sum(&solver->team, squares, 3);
    for (int n = 0; n <= order; n++) norms[n] = sqrt(squares[n]);
    return bh_conclude(solver, status, &cause, error);
}
