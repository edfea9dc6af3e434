/* Settles what the options leave open. Only the global problem counts, never the ranks. */
#include <math.h>

#include "api/solver.h"

static Real cycle_precision(const bh_options *options) {
    return options->precision == BH_PRECISION_MIXED ? FLOAT32 : FLOAT64;
}

static double rounding_energy(const bh_options *options, Real real) {
    Mesh mesh = bh_mesh_of(options);
    Form form = bh_form_of(options);
    return bh_rounding_energy(bh_form_spectrum(&form, &mesh), real);
}

/* From zero, the first correction is the whole solution, and its rounding must be iterated away.
 * A bound on the residual is relative to the start, which therefore stays as it is. */
static bool starts_from_coarse(const bh_options *options) {
    if (options->method == BH_METHOD_FMG) return true;
    if (options->start != BH_START_AUTO) return options->start == BH_START_COARSE;
    return options->stop == BH_STOP_ERROR &&
           rounding_energy(options, cycle_precision(options)) > HARMFUL_ROUNDING;
}

/* Whether 16 of the thinnest cells fit the longest half wave that the box and the foundation allow.
 */
static bool is_well_resolved(const bh_options *options) {
    double length = INFINITY, thinnest = INFINITY;
    if (options->foundation > 0) length = M_PI * pow(options->rigidity / options->foundation, 0.25);
    for (int a = 0; a < options->dim; a++) {
        length = fmin(length, options->size[a]);
        thinnest = fmin(thinnest, options->size[a] / (double)options->cells[a]);
    }
    return length / thinnest > 15.5;
}

/* The lean cycle suits smooth errors. They are rough on a mesh that barely resolves the solution,
 * after a coarse start, and on the very finest meshes, by rounding. Both precisions get the same
 * cycle. */
static bool is_lean(const bh_options *options) {
    if (options->cycle != BH_CYCLE_AUTO) return options->cycle == BH_CYCLE_LEAN;
    return options->method != BH_METHOD_GMRES && options->stop == BH_STOP_ERROR &&
           options->smoother == BH_SMOOTHER_MVS && options->start != BH_START_COARSE &&
           is_well_resolved(options) && rounding_energy(options, FLOAT32) <= HARMFUL_ROUNDING;
}

/* A second correction starts from a rounded solution. Where that rounding is large, only the low
 * degrees gain by it. With it, 2D saves an iteration by pre-smoothing the second level. */
static Shape lean_shape(const bh_options *options) {
    bool twice = options->degree <= 3 || rounding_energy(options, FLOAT32) <= LARGE_ROUNDING;
    return (Shape){.unsmoothed_levels = twice && options->dim == 2 ? 1 : 2,
                   .corrects_twice = twice};
}

/* The damping is the paper's. An additive smoother covers each cell 2^dim times, and the plain fast
 * diagonalization underestimates a patch's matrix. */
Cycle bh_cycle_of(const bh_options *options) {
    double multiplicative = options->local_solver == BH_LOCAL_FDM ? 0.7 : 1;
    double suitable = options->smoother == BH_SMOOTHER_MVS ? multiplicative
                      : options->dim == 2                  ? 0.25
                                                           : 0.1;
    bool lean = is_lean(options);
    Smoother smoother = {
        options->smoother, options->steps, options->omega > 0 ? options->omega : suitable,
        .staggered = lean || (starts_from_coarse(options) && is_well_resolved(options))};
    /* The coarsest mesh is one patch, and each step on it gains about a digit or more. */
    Smoother on_one_patch = {BH_SMOOTHER_MVS, .steps = 3, .omega = multiplicative};
    return (Cycle){.real = cycle_precision(options),
                   .local_solver = options->local_solver,
                   .smoother = smoother,
                   .coarse = options->coarse_solver == BH_COARSE_PATCH ? on_one_patch : smoother,
                   .shape = lean ? lean_shape(options) : (Shape){0}};
}

int bh_count_systems(const bh_options *options, const Hierarchy *hierarchy) {
    return starts_from_coarse(options) ? hierarchy->levels : 1;
}

void bh_choose_cycle(bh_solver *solver, bool rough_data) {
    bh_options options = solver->options;
    if (rough_data && options.cycle == BH_CYCLE_AUTO) options.cycle = BH_CYCLE_V;
    solver->mg.cycle = bh_cycle_of(&options);
    solver->info.cycle = is_lean(&options) ? BH_CYCLE_LEAN : BH_CYCLE_V;
    for (int l = 0; l < solver->hierarchy.levels; l++)
        solver->levels[l] = bh_level_info_of(&options, &solver->hierarchy, l);
}
