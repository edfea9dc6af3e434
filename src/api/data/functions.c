/* Loads and boundary data from functions. The ranks survey a function together, and each then
 * integrates it over its own cells. */
#include <math.h>

#include "api/data/data.h"

static const char *const names[] = {"load", "boundary value", "slope", "curvature"};

/* This callback is the mark of a smooth function. */
static void evaluate_smooth(const bh_grid *grid, double *values, void *function) {
    bh_evaluate_into(*(const bh_function *)function, grid, values);
}

bh_function bh_smooth_function(const bh_function *function) {
    if (!function || (!function->at_point && !function->on_grid)) return (bh_function){0};
    return (bh_function){.on_grid = evaluate_smooth, .context = (void *)function};
}

/* One call's work. The sums are over this rank's part of the finest level. */
typedef struct {
    bh_solver *solver;
    bh_datum datum;
    bh_function function;
    wide force;
    double doubt, magnitude; /* integrals; the second is the same on all ranks */
    bh_status status;
    bh_error cause;
} Addition;

static void take_survey(bh_solver *solver, const Field *field, Survey *survey) {
    bh_survey_share(survey, field, solver->team.rank, solver->team.ranks, solver->scratch);
    bh_team_max(&solver->team, (double *)survey->texture,
                survey->zones * (int)(sizeof(Texture) / sizeof(double)));
    bh_conclude_survey(survey);
}

static bh_status add_to_level(Addition *job, System *system, Term *term) {
    bh_solver *solver = job->solver;
    if (job->datum == BH_DATUM_VALUE) return bh_correct_boundary(solver, system, term, &job->cause);
    Vector *vector = &system->b;
    if (job->datum == BH_DATUM_LOAD && solver->systems > 1) {
        vector = &system->q;
        solver->mg.backend->zero(solver->mg.device, vector);
    }
    return bh_assemble_term(solver, system, term, vector, &job->force, &job->cause);
}

/* Collective, even after a failure. A load goes to the finest level only, and is restricted later.
 * Boundary data go to each, since their terms depend on its penalty and its nodes. */
static void add_field(Addition *job, int face) {
    bh_solver *solver = job->solver;
    Field field = bh_make_field(job->function, names[job->datum], &solver->mesh, face);
    bool is_smooth = job->function.on_grid == evaluate_smooth;
    Survey survey = {0};
    if (!is_smooth) take_survey(solver, &field, &survey);
    double measure = 1;
    FOR_AXES (a) measure *= field.spans[a] ? solver->mesh.size[a] : 1;
    job->magnitude += measure * survey.typical;

    int levels = face == NO_FACE ? 1 : solver->systems;
    for (int l = 0; l < levels && job->status == BH_OK; l++) {
        System *system = solver->system + l;
        Projector projector;
        Term term = {&field, is_smooth ? NULL : &projector, &solver->basis,
                     .mesh = &system->matrix.mesh};
        if (!is_smooth) bh_make_projector(&projector, &survey, term.basis, term.mesh);
        job->status = add_to_level(job, system, &term);
        if (l == 0) job->doubt += measure * term.doubt;
    }
}

static void add_on_faces(Addition *job) {
    bh_solver *solver = job->solver;
    bool is_value = job->datum == BH_DATUM_VALUE;
    solver->has_boundary_values |= is_value;
    for (int l = 0; is_value && l < solver->systems && job->status == BH_OK; l++)
        job->status =
            bh_interpolate_boundary(solver, solver->system + l, job->function, &job->cause);
    for (int face = 0; face < 2 * solver->mesh.dim; face++) {
        bool supported = solver->form.supported[face / 2][face % 2];
        if (!is_value && supported != (job->datum == BH_DATUM_CURVATURE)) continue;
        if (job->datum != BH_DATUM_CURVATURE) bh_choose_cycle(solver, true);
        add_field(job, face);
    }
}

bh_status bh_add_function(bh_solver *solver, bh_datum datum, bh_function function, double *doubt,
                          bh_error *error) {
    if (doubt) *doubt = 0;
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status = (unsigned)datum > BH_DATUM_CURVATURE
                           ? BH_FAIL(&arguments.cause, BH_BAD_INPUT,
                                     "the datum is %d; choose a bh_datum", (int)datum)
                           : bh_check_function(function, names[datum], &arguments.cause);
    bh_digest(&arguments, (double[]){datum, function.on_grid == evaluate_smooth}, 2);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "kinds of data or of function", error));
    Addition job = {solver, datum, function, .status = BH_OK};
    if (datum == BH_DATUM_LOAD)
        add_field(&job, NO_FACE);
    else
        add_on_faces(&job);
    BH_TRY(bh_conclude_data(solver, job.status, &job.cause, error));

    double sums[2] = {datum == BH_DATUM_LOAD ? (double)job.force : 0, job.doubt};
    bh_team_sum(&solver->team, sums, 2);
    solver->total_force += sums[0];
    double magnitude = fmax(fmax(job.magnitude, fabs(sums[0])), sums[1]);
    if (doubt && sums[1] > 1e-4 * magnitude) *doubt = sums[1] / magnitude;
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
