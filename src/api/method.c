/* Settles what the options leave open. Only the global problem counts, never the ranks. */
#include <math.h>

#include "api/solver.h"

enum { LEAN_CELLS = 16 }; /* per side */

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

/* On small meshes the lean cycle takes more iterations, and on the very finest it removes the
 * rounding of single precision too slowly. Both precisions get the same cycle. After a coarse start
 * the error is rough, and needs the smoothing. */
static bool is_lean(const bh_options *options) {
    if (options->cycle != BH_CYCLE_AUTO) return options->cycle == BH_CYCLE_LEAN;
    if (options->start == BH_START_COARSE) return false;
    double cells = 1;
    for (int a = 0; a < options->dim; a++) cells *= (double)options->cells[a];
    return options->method != BH_METHOD_GMRES && options->stop == BH_STOP_ERROR &&
           options->smoother == BH_SMOOTHER_MVS && cells >= pow(LEAN_CELLS, options->dim) &&
           rounding_energy(options, FLOAT32) <= HARMFUL_ROUNDING;
}

/* The damping is the paper's. An additive smoother covers each cell 2^dim times, and the plain fast
 * diagonalization underestimates a patch's matrix. */
Cycle bh_cycle_of(const bh_options *options) {
    double multiplicative = options->local_solver == BH_LOCAL_FDM ? 0.7 : 1;
    double suitable = options->smoother == BH_SMOOTHER_MVS ? multiplicative
                      : options->dim == 2                  ? 0.25
                                                           : 0.1;
    bool lean = is_lean(options);
    Smoother smoother = {options->smoother, options->steps,
                         options->omega > 0 ? options->omega : suitable,
                         .staggered = lean || starts_from_coarse(options)};
    /* The coarsest mesh is one patch, and each step on it gains about a digit or more. */
    Smoother on_one_patch = {BH_SMOOTHER_MVS, .steps = 3, .omega = multiplicative};
    /* A second correction starts from a rounded solution. */
    bool twice = lean && rounding_energy(options, FLOAT32) <= LARGE_ROUNDING;
    return (Cycle){.real = cycle_precision(options),
                   .local_solver = options->local_solver,
                   .smoother = smoother,
                   .coarse = options->coarse_solver == BH_COARSE_PATCH ? on_one_patch : smoother,
                   .shape = {.unsmoothed_levels = lean + (twice && options->dim == 3),
                             .corrects_twice = twice}};
}

int bh_count_systems(const bh_options *options, const Hierarchy *hierarchy) {
    return starts_from_coarse(options) ? hierarchy->levels : 1;
}
