/* Norms of the error. */
#include <math.h>

#include "api/data/pass.h"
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

typedef struct {
    const bh_solver *solver;
    Declared exact;
    int order;
    Tiling tiles;
} Comparison;

static Comparison compare_with(const bh_solver *solver, bh_function exact, int order) {
    return (Comparison){solver, bh_unwrap(exact), order,
                        bh_host_tiles(&solver->mesh, solver->mg.level->cells)};
}

static Footprint footprint_of_error(const void *comparison, int64_t index) {
    const Comparison *job = comparison;
    return (Footprint){.read = mesh_closure(&job->solver->mesh, box_tile(&job->tiles, index))};
}

static bh_status integrate_error(const void *comparison, const Tile *tile, bh_error *error) {
    const Comparison *job = comparison;
    double squares[3] = {0};
    BH_TRY(bh_integrate_error(&job->solver->basis, &job->solver->mesh,
                              box_tile(&job->tiles, tile->index), job->exact.function, job->order,
                              tile->scratch, squares, error));
    for (int n = 0; n < 3; n++) tile->results[n] = squares[n];
    return BH_OK;
}

/* For the jumps, each tile comes once per direction, with the cell below it in that direction. */
typedef struct {
    Box cells;
    int axis;
    int64_t first_owned;
} Faces;

static Faces faces_of(const Comparison *job, int64_t index) {
    int dim = job->solver->mesh.dim;
    Faces faces = {box_tile(&job->tiles, index / dim), .axis = (int)(index % dim)};
    faces.first_owned = faces.cells.lo[faces.axis];
    faces.cells.lo[faces.axis] -=
        faces.first_owned > 0 || mesh_is_periodic(&job->solver->mesh, faces.axis);
    return faces;
}

static Footprint footprint_of_jumps(const void *comparison, int64_t index) {
    const Comparison *job = comparison;
    return (Footprint){.read = mesh_closure(&job->solver->mesh, faces_of(job, index).cells)};
}

static bh_status integrate_jumps(const void *comparison, const Tile *tile, bh_error *error) {
    const Comparison *job = comparison;
    const bh_solver *solver = job->solver;
    Faces faces = faces_of(job, tile->index);
    double square = 0;
    BH_TRY(bh_integrate_jumps(&solver->basis, &solver->form, &solver->mesh, faces.cells,
                              faces.first_owned, faces.axis, job->exact.function, tile->scratch,
                              &square, error));
    tile->results[0] = square;
    return BH_OK;
}

/* Collective. The roots of the pass's first sums, over all ranks. */
static bh_status measure(bh_solver *solver, Pass *pass, int count, double *norms, bh_error *error) {
    bh_error cause;
    bh_status status = bh_run_pass(solver, pass, &cause);
    for (int n = 0; n < count; n++) norms[n] = (double)pass->sums[n];
    bh_team_sum(&solver->team, norms, count);
    for (int n = 0; n < count; n++) norms[n] = sqrt(norms[n]);
    return bh_conclude(solver, status, &cause, error);
}

bh_status bh_measure_jumps(bh_solver *solver, bh_function exact, double *norm, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    BH_TRY(agree_on_request(solver, exact, 1, norm, error));
    Comparison job = compare_with(solver, exact, 1);
    Pass pass = {job.tiles.count * solver->mesh.dim,
                 job.exact.is_thread_safe,
                 &solver->system->x,
                 .job = &job,
                 .footprint = footprint_of_jumps,
                 .work = integrate_jumps};
    return measure(solver, &pass, 1, norm, error);
}

bh_status bh_measure_error(bh_solver *solver, bh_function exact, int order, double *norms,
                           bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    BH_TRY(agree_on_request(solver, exact, order, norms, error));
    Comparison job = compare_with(solver, exact, order);
    Pass pass = {job.tiles.count, job.exact.is_thread_safe,        &solver->system->x,
                 .job = &job,     .footprint = footprint_of_error, .work = integrate_error};
    return measure(solver, &pass, order + 1, norms, error);
}
