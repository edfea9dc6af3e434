#include <math.h>
#include <string.h>

#include "api/equation.h"
#include "api/maps/checks.h"
#include "api/supports.h"

enum { MAX_THREADS = 1024, MAX_ITERATIONS = 1000000, MAX_STEPS = 1000, MAX_RESTART = 1000 };

static const bh_options defaults = {
    .struct_size = sizeof(bh_options),
    .dim = 2,
    .degree = 4,
    .cells = {16, 16, 16},
    .size = {1, 1, 1},
    .penalty = 1,
    .boundary_penalty = 2,
    .tol = 1e-8,
    .max_iterations = 1000,
    .restart = 12,
    .steps = 1,
    .rigidity = 1,
    .device = -1,
    .poisson_ratio = NAN,
};

const char *bh_version(void) {
    return BH_VERSION;
}

void bh_options_default_sized(bh_options *options, size_t struct_size) {
    if (!options || struct_size < sizeof options->struct_size) return;
    memset(options, 0, struct_size);
    memcpy(options, &defaults, struct_size < sizeof defaults ? struct_size : sizeof defaults);
    options->struct_size = struct_size;
}

Mesh bh_mesh_of(const bh_options *options) {
    Mesh mesh =
        box_mesh(options->dim, options->degree, options->cells, options->size, options->origin);
    for (int face = 0; face < 2 * options->dim; face++)
        mesh.axis[face / 2].end[face % 2] = (End)options->boundary[face / 2][face % 2];
    for (int a = 0; a < 2; a++) {
        const double *lines = mesh.axis[a].lines = options->breaks[a];
        if (!lines) continue;
        mesh.axis[a].origin = lines[0];
        mesh.axis[a].size = lines[options->cells[a]] - lines[0];
    }
    mesh.varies = options->breaks[0] || options->breaks[1] || options->rigidity_map ||
                  options->foundation_map || options->opening_count > 0;
    mesh.discontinuous = options->equation == BH_EQUATION_POISSON;
    return mesh;
}

static bh_status check_range(const char *name, double value, double least, double most,
                             bh_error *error) {
    if (value >= least && value <= most) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "%s is %.10g; choose a value from %.10g to %.10g", name,
                   value, least, most);
}

static bh_status check_mesh(const bh_options *options, bh_error *error) {
    if (options->dim != 2 && options->dim != 3)
        return BH_FAIL(error, BH_BAD_INPUT, "dim is %d; choose 2 or 3", options->dim);
    BH_TRY(check_range("degree", options->degree, MIN_DEGREE, MAX_DEGREE, error));
    int given = 0;
    for (int a = 0; a < options->dim; a++) {
        BH_TRY(check_range("a count of cells", (double)options->cells[a], 1, MAX_CELLS, error));
        BH_TRY(check_range("a size of the box", options->size[a], 1e-30, 1e30, error));
        BH_TRY(check_range("a count of ranks in the grid", options->grid[a], 0, INT32_MAX, error));
        /* Further out, a double no longer tells the nodes of a cell apart. */
        double farthest = 1e9 * options->size[a] / (double)options->cells[a];
        BH_TRY(check_range("the origin", options->origin[a], -farthest, farthest, error));
        given += options->grid[a] > 0;
    }
    if (given != 0 && given != options->dim)
        return BH_FAIL(error, BH_BAD_INPUT, "the grid has a zero; give ranks for all %d directions",
                       options->dim);
    return BH_OK;
}

Form bh_form_of(const bh_options *options) {
    Form form = {.rigidity = options->rigidity,
                 .foundation = options->foundation,
                 .penalty = options->penalty,
                 .boundary_penalty = options->boundary_penalty,
                 .poisson_ratio = isnan(options->poisson_ratio) ? 0 : options->poisson_ratio};
    for (int a = 0; a < options->dim; a++)
        form.tension[a] = options->tension + options->tension_along[a];
    if (options->equation != BH_EQUATION_POISSON) return form;
    form.rigidity = 0;
    for (int a = 0; a < options->dim; a++) form.tension[a] = 1;
    return form;
}

static bh_status check_faces(const bh_options *options, bh_error *error) {
    for (int face = 0; face < 2 * options->dim; face++) {
        bh_boundary kind = options->boundary[face / 2][face % 2];
        BH_TRY(check_range("a face's boundary", kind, 0, BH_PERIODIC, error));
        if (kind == BH_PERIODIC && options->boundary[face / 2][!(face % 2)] != BH_PERIODIC)
            return BH_FAIL(
                error, BH_BAD_INPUT,
                "periodic faces come in pairs; make both %cmin and %cmax periodic, or neither",
                "xyz"[face / 2], "xyz"[face / 2]);
        if (kind == BH_FREE && options->dim != 2)
            return BH_FAIL(error, BH_BAD_INPUT,
                           "free edges are for 2D plates; in 3D a face is clamped, supported, "
                           "symmetric or periodic");
        if (kind == BH_FREE && isnan(options->poisson_ratio))
            return BH_FAIL(
                error, BH_BAD_INPUT,
                "a free edge depends on Poisson's ratio; give it, as in --poisson-ratio 0.3");
    }
    return bh_check_holding(options, error);
}

static bh_status check_form(const bh_options *options, bh_error *error) {
    BH_TRY(check_range("the rigidity", options->rigidity, 1e-60, 1e60, error));
    BH_TRY(check_range("the tension", options->tension, -1e60, 1e60, error));
    for (int a = 0; a < options->dim; a++)
        BH_TRY(check_range("the tension", options->tension_along[a], -1e60, 1e60, error));
    BH_TRY(check_range("the foundation", options->foundation, 0, 1e60, error));
    double ratio = options->poisson_ratio;
    if (!isnan(ratio) && (options->dim != 2 || ratio <= -1 || ratio > 0.5))
        return BH_FAIL(error, BH_BAD_INPUT,
                       "Poisson's ratio is %g; it is for a 2D plate, above -1 and at most 0.5",
                       ratio);
    return check_faces(options, error);
}

static bh_status check_method(const bh_options *options, bh_error *error) {
    BH_TRY(check_range("the penalty", options->penalty, 0, 1e6, error));
    BH_TRY(check_range("the boundary penalty", options->boundary_penalty, 0, 1e6, error));
    BH_TRY(check_range("tol", options->tol, 1e-15, 1, error));
    BH_TRY(
        check_range("the limit on iterations", options->max_iterations, 1, MAX_ITERATIONS, error));
    BH_TRY(check_range("the count of threads", options->threads, 0, MAX_THREADS, error));
    BH_TRY(check_range("precision", options->precision, 0, BH_PRECISION_DOUBLE, error));
    BH_TRY(check_range("backend", options->backend, 0, BH_BACKEND_CUDA, error));
    BH_TRY(check_range("transport", options->transport, 0, BH_TRANSPORT_HOST_MPI, error));
    BH_TRY(check_range("launch", options->launch, 0, BH_LAUNCH_KERNELS, error));
    BH_TRY(check_range("timers", options->timers, 0, BH_TIMERS_OFF, error));
    if (options->launch == BH_LAUNCH_GRAPH && options->timers == BH_TIMERS_ON)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the operations in a graph cannot be timed; leave launch or timers on auto");
    BH_TRY(check_range("device", options->device, -1, INT32_MAX, error));
    BH_TRY(check_range("gather_below", options->gather_below, 0, 1e18, error));
    return check_range("simd", options->simd, 0, BH_SIMD_AVX512, error);
}

static bh_status check_cycle(const bh_options *options, bh_error *error) {
    BH_TRY(check_range("method", options->method, 0, BH_METHOD_FMG, error));
    BH_TRY(check_range("restart", options->restart, 1, MAX_RESTART, error));
    BH_TRY(check_range("stop", options->stop, 0, BH_STOP_RESIDUAL, error));
    BH_TRY(check_range("smoother", options->smoother, 0, BH_SMOOTHER_AVS_ATOMIC, error));
    BH_TRY(check_range("the count of steps", options->steps, 1, MAX_STEPS, error));
    BH_TRY(check_range("local_solver", options->local_solver, 0, BH_LOCAL_EXACT, error));
    BH_TRY(check_range("coarse_solver", options->coarse_solver, 0, BH_COARSE_SMOOTHER, error));
    BH_TRY(check_range("cycle", options->cycle, 0, BH_CYCLE_LEAN, error));
    BH_TRY(check_range("start", options->start, 0, BH_START_COARSE, error));
    if (options->method == BH_METHOD_FMG && options->start == BH_START_ZERO)
        return BH_FAIL(
            error, BH_BAD_INPUT,
            "full multigrid starts from the coarse levels; leave start on auto, or use CG");
    if (!(options->omega >= 0 && options->omega < 2))
        return BH_FAIL(
            error, BH_BAD_INPUT,
            "omega is %g, at which every smoother diverges; choose a value between 0 and 2",
            options->omega);
    return BH_OK;
}

bh_status bh_complete_options(const bh_options *given, bh_options *options, bh_error *error) {
    size_t oldest_size = offsetof(bh_options, monitor_context) + sizeof(void *);
    if (!given || given->struct_size < oldest_size)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the options are not set; call bh_options_default first");
    if (given->struct_size > sizeof *options)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the options are not those of biharm %s; call bh_options_default first, and "
                       "link a library at least as new as the header",
                       bh_version());
    *options = defaults;
    memcpy(options, given, given->struct_size);
    return BH_OK;
}

bh_status bh_read_options(const bh_options *given, bh_options *options, bh_error *error) {
    BH_TRY(bh_complete_options(given, options, error));
    BH_TRY(bh_check_equation(options, error));
    BH_TRY(bh_read_breaks(options, error));
    BH_TRY(check_mesh(options, error));
    BH_TRY(bh_check_plate(options, error));
    BH_TRY(check_form(options, error));
    BH_TRY(check_cycle(options, error));
    return check_method(options, error);
}

bh_status bh_options_check(const bh_options *options, bh_error *error) {
    BH_HOLD_TRAPS;
    bh_options complete;
    return bh_read_options(options, &complete, error);
}
