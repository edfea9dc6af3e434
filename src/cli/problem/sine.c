#include "cli/problem/sine.h"

#include "io/failure.h"

#include <math.h>

/* A derivative of sin(pi x / length). Each angle is measured from the nearest zero, by an exact
 * subtraction, so that values near the zeros keep their relative accuracy. */
static double sine_factor(double x, double length, int derivative) {
    const double frequency = M_PI / length;
    if (derivative == 1) return frequency * sin(frequency * (length / 2 - x));
    const double value = sin(frequency * fmin(x, length - x));
    return derivative == 2 ? -frequency * frequency * value : value;
}

/* `scale` times a derivative of u. Each direction makes multiples of the block of values so far,
 * and overwrites that block last. */
static void fill_sines(const bh_options *box, const bh_grid *grid, const int derivative[3],
                       double scale, double *values) {
    if (grid->count[0] * grid->count[1] * grid->count[2] == 0) return;
    values[0] = scale;
    int64_t block = 1;
    for (int axis = 0; axis < 3 && axis < box->dim; block *= grid->count[axis++]) {
        for (int64_t n = grid->count[axis] - 1; n >= 0; n--) {
            const double factor = sine_factor(grid->x[axis][n] - box->origin[axis], box->size[axis],
                                              derivative[axis]);
            for (int64_t i = 0; i < block; i++) values[n * block + i] = factor * values[i];
        }
    }
}

static void sine_solution(const bh_grid *grid, double *values, void *box) {
    fill_sines(box, grid, grid->derivative, 1, values);
}

typedef struct {
    const bh_options *box;
    int axis;
} direction;

static double sine_along(const bh_point *point, void *context) {
    const direction *along = context;
    const int axis = along->axis;
    return sine_factor(point->x[axis] - along->box->origin[axis], along->box->size[axis], 0);
}

static bh_status add_sine_load(const bh_options *box, bh_solver *solver, bh_error *error) {
    direction directions[3];
    bh_function sines[3], factors[3];
    double eigenvalue = 0, pull = 0; /* the first is the Laplacian's */
    for (int axis = 0; axis < box->dim; axis++) {
        eigenvalue -= pow(M_PI / box->size[axis], 2);
        pull += box->tension_along[axis] * pow(M_PI / box->size[axis], 2);
        directions[axis] = (direction){box, axis};
        sines[axis] = (bh_function){.at_point = sine_along, .context = directions + axis};
        factors[axis] = bh_smooth_function(sines + axis);
    }
    if (box->equation == BH_EQUATION_POISSON)
        return bh_add_separable_load(solver, -eigenvalue, factors, NULL, error);
    const double scale =
        (box->rigidity * eigenvalue - box->tension) * eigenvalue + pull + box->foundation;
    return bh_add_separable_load(solver, scale, factors, NULL, error);
}

static void sine_slope(const bh_grid *grid, double *values, void *box) {
    const double *normal = grid->normal;
    const int derivative[3] = {normal[0] != 0, normal[1] != 0, normal[2] != 0};
    fill_sines(box, grid, derivative, normal[0] + normal[1] + normal[2], values);
}

bh_status sine_add_data(const bh_options *options, bh_solver *solver, bh_error *error) {
    bh_options box = *options;
    const bh_function slope = {.on_grid = sine_slope, .context = &box},
                      smooth = bh_smooth_function(&slope);
    TRY(add_sine_load(options, solver, error));
    if (options->equation == BH_EQUATION_POISSON) return BH_OK;
    return bh_add_slope(solver, bh_thread_safe_function(&smooth), error);
}

bh_status sine_measure_errors(const bh_options *options, bh_solver *solver,
                              double norms[MAX_ERROR_NORMS], bh_error *error) {
    bh_options box = *options;
    const bh_function solution = {.on_grid = sine_solution, .context = &box},
                      exact = bh_thread_safe_function(&solution);
    TRY(bh_measure_error(solver, exact, 2, norms, error));
    TRY(bh_measure_jumps(solver, exact, &norms[3], error));
    norms[3] = hypot(norms[options->equation == BH_EQUATION_POISSON ? 1 : 2], norms[3]);
    return BH_OK;
}
