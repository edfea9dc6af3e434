#include "mg/strategy.h"

#include <float.h>
#include <math.h>

#include "fem/cell_map.h"
#include "mg/restraint/motions.h"

/* Whether rounding a smooth solution to single precision adds an energy that a cycle notices. In 2D
 * that is so from k^2 N = 6,800 on. */
static bool rounding_shows(const Mesh *mesh, const Form *form, double roughness) {
    Spectrum spectrum = bh_bending_spectrum(form, mesh);
    double rounding = FLT_EPSILON / 4;
    return roughness * rounding * rounding * spectrum.typical / spectrum.lowest > 0.005;
}

/* On an even plate one plain step gets past that energy. It does not on tiny cells or stiff parts.
 */
bool bh_needs_double_cycle(const Mesh *mesh, const Form *form) {
    return mesh->varies && mesh->map->roughness > 100 &&
           rounding_shows(mesh, form, mesh->map->roughness);
}

/* Whether 16 of the thinnest cells fit the longest half wave that the box and the foundation allow.
 */
static bool is_well_resolved(const Mesh *mesh, const Form *form) {
    double length = INFINITY, thinnest = INFINITY;
    if (form->foundation > 0) length = M_PI * pow(form->rigidity / form->foundation, 0.25);
    for (int a = 0; a < mesh->dim; a++) {
        length = fmin(length, mesh->axis[a].size);
        thinnest = fmin(thinnest, mesh->axis[a].size / (double)mesh->axis[a].cells);
    }
    return length / thinnest > 15.5;
}

static bool is_blurred(const Mesh *mesh) {
    return mesh->map && mesh->map->is_blurred;
}

/* The lean cycle suits the smooth errors of a start from zero. Reactions are not smooth, nor are
 * the errors on a rough map. */
static bool lean_pays(const bh_options *options, const Mesh *mesh, const Form *form,
                      bool rough_data) {
    return options->method == BH_METHOD_CG && options->stop == BH_STOP_ERROR &&
           options->smoother == BH_SMOOTHER_MVS && is_well_resolved(mesh, form) && !rough_data &&
           options->support_count == 0 && !is_blurred(mesh);
}

/* A bound on the residual is relative to the start, which therefore stays at zero. In 3D the lean
 * cycle saves more than a coarse start. The coarse levels of a plate that varies are other plates,
 * and give few digits. */
static bool coarse_start_pays(const bh_options *options, const Mesh *mesh, bool lean_from_zero) {
    if (options->method == BH_METHOD_FMG) return true;
    return options->stop == BH_STOP_ERROR && !mesh->varies &&
           !(options->dim == 3 && lean_from_zero);
}

/* A second correction starts from a rounded solution, so on very fine meshes only the low degrees
 * gain by it. With it, 2D saves an iteration by pre-smoothing the second level. An additive
 * smoother is too weak to damp what two corrections overshoot. */
static Shape lean_shape(const Mesh *mesh, bh_smoother smoother, bool very_fine) {
    if (smoother != BH_SMOOTHER_MVS) return (Shape){.unsmoothed_levels = 1};
    bool twice = mesh->degree <= 3 || !very_fine;
    return (Shape){.unsmoothed_levels = twice && mesh->dim == 2 ? 1 : 2, .corrects_twice = twice};
}

/* For Poisson's equation all three are the same. */
static bh_local_solver local_solver_of(const bh_options *options) {
    return options->equation == BH_EQUATION_POISSON ? BH_LOCAL_FDM_CORRECTED
                                                    : options->local_solver;
}

/* The damping is the paper's. An additive smoother covers each cell 2^dim times, and the plain fast
 * diagonalization underestimates a patch's matrix. */
static double suitable_damping(const bh_options *options, bh_smoother kind) {
    if (kind != BH_SMOOTHER_MVS) return options->dim == 2 ? 0.25 : 0.1;
    return local_solver_of(options) == BH_LOCAL_FDM ? 0.7 : 1;
}

/* About how much larger than the cycle's correction an error can be; the factors are measured. A
 * damped step removes the share omega (2 - omega) of a rough error's energy. At degree 2 no
 * function on a patch has a continuous slope, so the penalty resists every local correction. Coarse
 * levels that blur a map are too stiff. */
static double expected_shortfall(const Smoother *smoother, const Mesh *mesh, const Form *form) {
    double share = fmin(1, smoother->steps * smoother->omega * (2 - smoother->omega));
    double of_damping = (2 / share - 1) * (is_blurred(mesh) ? 3 : 1);
    if (mesh->degree > 2 || mesh->discontinuous) return of_damping;
    double penalty = fmax(form->penalty, form->boundary_penalty / 2);
    return of_damping * fmax(1, penalty) * (smoother->kind == BH_SMOOTHER_MVS ? 1 : 3);
}

Strategy bh_choose_strategy(const bh_options *options, const Mesh *mesh, const Form *form,
                            bool rough_data) {
    bool lean = options->cycle == BH_CYCLE_AUTO ? lean_pays(options, mesh, form, rough_data)
                                                : options->cycle == BH_CYCLE_LEAN;
    bool from_coarse = options->start == BH_START_AUTO ? coarse_start_pays(options, mesh, lean)
                                                       : options->start == BH_START_COARSE;
    if (from_coarse && options->cycle == BH_CYCLE_AUTO) lean = false;

    bool mixed = options->precision == BH_PRECISION_MIXED,
         very_fine = rounding_shows(mesh, form, mesh->map ? mesh->map->roughness : 1);
    Smoother smoother = {options->smoother, options->steps,
                         options->omega > 0 ? options->omega
                                            : suitable_damping(options, options->smoother),
                         .staggered = lean || (from_coarse && is_well_resolved(mesh, form))};
    /* The coarsest mesh is one patch, and each step on it gains about a digit or more. */
    Smoother on_one_patch = {
        BH_SMOOTHER_MVS, .steps = 3,
        .omega = mesh_has_any_open_end(mesh) ? 1 : suitable_damping(options, BH_SMOOTHER_MVS)};
    double dominance = options->support_count > 0 ? 1 : bh_remaining_dominance(form, mesh);
    Cycle cycle = {.real = mixed ? FLOAT32 : FLOAT64,
                   .local_solver = local_solver_of(options),
                   .smoother = smoother,
                   .coarse = options->coarse_solver == BH_COARSE_PATCH ? on_one_patch : smoother,
                   .shape = lean ? lean_shape(mesh, options->smoother, very_fine) : (Shape){0},
                   .rounding_shows = mixed && very_fine,
                   /* so that tol holds for the bending too */
                   .shortfall = expected_shortfall(&smoother, mesh, form) * dominance};
    return (Strategy){from_coarse ? BH_START_COARSE : BH_START_ZERO, cycle};
}
