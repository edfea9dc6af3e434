/* Loads and boundary data from functions. The ranks survey a function together, and each then
 * integrates it over its own cells. */
#include <math.h>

#include "api/data/data.h"
#include "api/equation.h"

static const char *const names[] = {"load",      "boundary value", "slope",
                                    "curvature", "edge force",     "edge moment"};

/* One call's work. The sums are over this rank's part of the finest level. */
typedef struct {
    bh_solver *solver;
    bh_datum datum;
    Declared given;
    wide force;
    double doubt, magnitude; /* integrals; the second is the same on all ranks */
    bh_status status;
    bh_error cause;
} Addition;

static void evaluate_finite_part(const bh_grid *grid, double *values, void *function) {
    bh_evaluate_into(*(const bh_function *)function, grid, values);
    for (int64_t i = 0; i < grid->count[0] * grid->count[1] * grid->count[2]; i++)
        if (!isfinite(values[i])) values[i] = 0;
}

/* Coarse cells may reach into openings, where a function need not be finite. */
static bh_function function_on(Addition *job, int level) {
    if (level == 0 || !mesh_has_openings(&job->solver->mesh)) return job->given.function;
    return (bh_function){.on_grid = evaluate_finite_part, .context = &job->given.function};
}

/* Poisson's element takes a value by terms on the faces instead. */
static bool sets_nodes(const Addition *job) {
    return job->datum == BH_DATUM_VALUE && !job->solver->mesh.discontinuous;
}

static bh_status add_to_level(Addition *job, System *system, Term *term, int face) {
    bh_solver *solver = job->solver;
    if (sets_nodes(job)) return bh_correct_boundary(solver, system, term, &job->cause);
    Vector *vector = &system->b;
    if (job->datum == BH_DATUM_LOAD && solver->systems > 1) {
        vector = &system->q;
        solver->mg.backend->zero(solver->mg.device, vector);
    }
    wide force = 0;
    BH_TRY(bh_assemble_term(solver, system, term, vector, &force, &job->cause));
    bool is_force = job->datum == BH_DATUM_LOAD || job->datum == BH_DATUM_EDGE_FORCE;
    if (system != solver->system) return BH_OK;
    if (is_force) job->force += force;
    if (job->datum == BH_DATUM_VALUE) solver->held_loads[face] -= force; /* see results/fluxes.h */
    return BH_OK;
}

/* Collective, even after a failure. A load goes to the finest level only, and is restricted later.
 * Boundary data go to each, since their terms depend on its penalty and its nodes. */
static void add_field(Addition *job, int face) {
    bh_solver *solver = job->solver;
    Field field = bh_make_field(job->given.function, names[job->datum], &solver->mesh, face);
    field.is_thread_safe = job->given.is_thread_safe;
    bool is_smooth = job->given.is_smooth;
    Survey survey = {0};
    if (!is_smooth) bh_take_survey(solver, &field, &survey);
    double measure = 1;
    FOR_AXES (a) measure *= field.spans[a] ? solver->mesh.axis[a].size : 1;
    job->magnitude += measure * survey.typical;

    int levels = face == NO_FACE ? 1 : solver->systems;
    for (int l = 0; l < levels && job->status == BH_OK; l++) {
        System *system = solver->system + l;
        field.function = survey.field.function = function_on(job, l);
        Projector projector;
        Term term = {&field, is_smooth ? NULL : &projector, &solver->basis,
                     .mesh = &system->matrix.mesh, .datum = job->datum};
        if (!is_smooth) bh_make_projector(&projector, &survey, term.basis, term.mesh);
        job->status = add_to_level(job, system, &term, face);
        if (l == 0) job->doubt += measure * term.doubt;
    }
}

static bool acts_on(bh_datum datum, End end) {
    switch (datum) {
    case BH_DATUM_VALUE:
        return end == END_CLAMPED || end == END_SUPPORTED;
    case BH_DATUM_SLOPE:
        return end == END_CLAMPED;
    case BH_DATUM_CURVATURE:
        return end == END_SUPPORTED;
    case BH_DATUM_EDGE_FORCE:
        return end == END_FREE;
    default:
        return end == END_FREE || end == END_SUPPORTED;
    }
}

static void add_on_faces(Addition *job) {
    bh_solver *solver = job->solver;
    bool is_value = sets_nodes(job);
    bool is_first_moment = job->datum == BH_DATUM_EDGE_MOMENT && !solver->has_edge_moments;
    if (is_value) bh_add_settlement(solver, -1); /* that of the values so far */
    solver->has_boundary_values |= job->datum == BH_DATUM_VALUE;
    solver->has_edge_moments |= is_first_moment;
    for (int l = 0; is_value && l < solver->systems && job->status == BH_OK; l++)
        job->status =
            bh_interpolate_boundary(solver, solver->system + l, function_on(job, l), &job->cause);
    for (int face = 0; face < 2 * solver->mesh.dim; face++) {
        if (!acts_on(job->datum, solver->mesh.axis[face / 2].end[face % 2])) continue;
        if (job->datum == BH_DATUM_VALUE || job->datum == BH_DATUM_SLOPE)
            bh_choose_cycle(solver, true);
        add_field(job, face);
    }
    if (is_value || is_first_moment) bh_add_settlement(solver, 1);
}

static bh_status check_datum(const bh_solver *solver, bh_datum datum, bh_function function,
                             bh_error *error) {
    if ((unsigned)datum > BH_DATUM_EDGE_MOMENT)
        return BH_FAIL(error, BH_BAD_INPUT, "the datum is %d; choose a bh_datum", (int)datum);
    if (datum > BH_DATUM_VALUE) BH_TRY(bh_require_plate(&solver->options, names[datum], error));
    return bh_check_function(function, names[datum], error);
}

bh_status bh_add_function(bh_solver *solver, bh_datum datum, bh_function function, double *doubt,
                          bh_error *error) {
    if (doubt) *doubt = 0;
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status = check_datum(solver, datum, function, &arguments.cause);
    Declared given = bh_unwrap(function);
    bh_digest(&arguments, (double[]){datum, given.is_smooth}, 2);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "kinds of data or of function", error));
    Addition job = {solver, datum, given, .status = BH_OK};
    if (datum == BH_DATUM_LOAD)
        add_field(&job, NO_FACE);
    else
        add_on_faces(&job);
    BH_TRY(bh_conclude_data(solver, job.status, &job.cause, error));

    double sums[2] = {(double)job.force, job.doubt};
    bh_team_sum(&solver->team, sums, 2);
    solver->total_force += sums[0];
    double magnitude = fmax(fmax(job.magnitude, fabs(sums[0])), sums[1]);
    if (doubt && sums[1] > LEAST_DOUBT * magnitude) *doubt = sums[1] / magnitude;
    if (datum == BH_DATUM_LOAD && solver->systems > 1) bh_spread_load(solver);
    return bh_conclude_data(solver, BH_OK, &job.cause, error);
}

bh_status bh_add_load(bh_solver *solver, bh_function load, bh_error *error) {
    return bh_add_function(solver, BH_DATUM_LOAD, load, NULL, error);
}

bh_status bh_add_boundary_value(bh_solver *solver, bh_function value, bh_error *error) {
    return bh_add_function(solver, BH_DATUM_VALUE, value, NULL, error);
}

bh_status bh_add_slope(bh_solver *solver, bh_function slope, bh_error *error) {
    return bh_add_function(solver, BH_DATUM_SLOPE, slope, NULL, error);
}

bh_status bh_add_curvature(bh_solver *solver, bh_function curvature, bh_error *error) {
    return bh_add_function(solver, BH_DATUM_CURVATURE, curvature, NULL, error);
}

bh_status bh_add_edge_force(bh_solver *solver, bh_function force, bh_error *error) {
    return bh_add_function(solver, BH_DATUM_EDGE_FORCE, force, NULL, error);
}

bh_status bh_add_edge_moment(bh_solver *solver, bh_function moment, bh_error *error) {
    return bh_add_function(solver, BH_DATUM_EDGE_MOMENT, moment, NULL, error);
}
