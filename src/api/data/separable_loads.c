/* Loads that are a product of one function per direction. Each factor is surveyed and integrated
 * like any other function, but along a line. */
#include <math.h>
#include <string.h>

#include "api/data/data.h"
#include "api/data/lines.h"

typedef struct {
    Field field;
    bool is_smooth;
    Texture textures[ZONES_2D];
    Survey survey;
    Projector projector;
} Factor;

typedef struct {
    bh_solver *solver;
    Factor factor[3];
    double mean[3], doubt[3]; /* this rank's shares of each factor's mean, and of its error */
} Factors;

static double one(const bh_point *point, void *context) {
    (void)point, (void)context;
    return 1;
}

static Declared factor_along(const bh_function *factors, int axis) {
    bool is_given = factors && (factors[axis].at_point || factors[axis].on_grid);
    return is_given ? bh_unwrap(factors[axis]) : (Declared){{.at_point = one}, .is_smooth = true};
}

/* Collective. A line's survey is so small that each rank takes all of it. */
static void prepare(bh_solver *solver, Declared given, int axis, Factor *factor) {
    factor->field = bh_make_line_field(given.function, "load", &solver->mesh, axis);
    factor->is_smooth = given.is_smooth;
    if (given.is_smooth) return;
    int64_t blocks = bh_begin_survey(&factor->survey, &factor->field, factor->textures);
    for (int64_t b = 0; b < blocks; b++) bh_survey_block(&factor->survey, b, solver->scratch);
    bh_finish_survey(solver, &factor->survey);
    bh_make_projector(&factor->projector, &factor->survey, &solver->basis, &solver->mesh);
}

static bh_status integrate_factor(void *factors, int axis, Box piece, Box within, double *line,
                                  bh_error *error) {
    Factors *job = factors;
    const Mesh *mesh = &job->solver->mesh;
    const Factor *factor = job->factor + axis;
    Term term = {&factor->field, factor->is_smooth ? NULL : &factor->projector, &job->solver->basis,
                 .mesh = mesh};
    Box row = piece;
    double share = 1; /* other pieces have the same line */
    FOR_AXES (a) {
        if (a == axis) continue;
        share *= (double)box_extent(piece, a) / (double)mesh->axis[a].cells;
        row.lo[a] = within.lo[a] = 0;
        row.hi[a] = within.hi[a] = 1;
    }
    Tiling tiles = bh_host_tiles(mesh, row);
    for (int64_t t = 0; t < tiles.count; t++) {
        term.own = box_tile(&tiles, t);
        Box cells = box_intersect(mesh_grow(mesh, term.own, uniform_reach(1, 0)), within);
        const double *integrals = NULL;
        BH_TRY(bh_integrate_line(&term, cells, job->solver->scratch, &integrals, error));
        Box owned = mesh_owned_nodes(mesh, term.own), nodes = mesh_closure(mesh, cells);
        for (int64_t n = owned.lo[axis]; n < owned.hi[axis]; n++, line++) {
            *line = n < nodes.hi[axis] ? integrals[n - nodes.lo[axis]] : 0;
            job->mean[axis] += share * *line / mesh->axis[axis].size;
        }
    }
    job->doubt[axis] += share * term.doubt;
    return BH_OK;
}

/* Collective. The factors' relative errors add up. */
static double relative_doubt(Factors *job) {
    double sums[2][3], doubt = 0;
    memcpy(sums[0], job->mean, sizeof job->mean);
    memcpy(sums[1], job->doubt, sizeof job->doubt);
    bh_team_sum(&job->solver->team, (double *)sums, 6);
    FOR_AXES (a) {
        double magnitude = fmax(job->factor[a].survey.typical, fabs(sums[0][a]));
        if (sums[1][a] > 0) doubt += sums[1][a] / fmax(magnitude, sums[1][a]);
    }
    return doubt > LEAST_DOUBT ? fmin(doubt, 1) : 0;
}

static bh_status agree_on_load(bh_solver *solver, double scale, const bh_function *factors,
                               bh_error *error) {
    Arguments arguments = {0};
    if (!isfinite(scale))
        arguments.status = BH_FAIL(&arguments.cause, BH_BAD_INPUT,
                                   "the load's scale is %g; it must be finite", scale);
    digest_number(&arguments, scale);
    for (int a = 0; a < solver->mesh.dim; a++)
        digest_number(&arguments, factor_along(factors, a).is_smooth);
    return bh_agree_on_arguments(solver, &arguments, "scales or kinds of function", error);
}

bh_status bh_add_separable_load(bh_solver *solver, double scale, const bh_function *factors,
                                double *doubt, bh_error *error) {
    if (doubt) *doubt = 0;
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    BH_TRY(agree_on_load(solver, scale, factors, error));
    Factors job = {.solver = solver};
    for (int a = 0; a < solver->mesh.dim; a++)
        prepare(solver, factor_along(factors, a), a, job.factor + a);

    System *system = solver->system;
    Vector *target = solver->systems > 1 ? &system->q : &system->b;
    if (solver->systems > 1) solver->mg.backend->zero(solver->mg.device, target);
    ProductLoad load = {mesh_cells(&solver->mesh), scale, integrate_factor, .factors = &job};
    bh_error cause;
    bh_status status = bh_assemble_product(solver, system, &load, target, &cause);
    BH_TRY(bh_conclude_data(solver, status, &cause, error));

    double force = (double)load.force, relative = relative_doubt(&job);
    bh_team_sum(&solver->team, &force, 1);
    solver->total_force += force;
    if (doubt) *doubt = relative;
    if (solver->systems > 1) bh_spread_load(solver);
    return bh_conclude_data(solver, BH_OK, &cause, error);
}
