/* A bh_function cannot grow, so a declaration is a wrapper, which we know by its callback. */
#include "api/solver.h"

static void evaluate_smooth(const bh_grid *grid, double *values, void *function) {
    bh_evaluate_into(*(const bh_function *)function, grid, values);
}

/* Its code differs from the other's, lest a linker give both one address. */
static void evaluate_thread_safe(const bh_grid *grid, double *values, void *function) {
    bh_evaluate_into(bh_unwrap(*(const bh_function *)function).function, grid, values);
}

static bh_function wrap(const bh_function *function,
                        void (*mark)(const bh_grid *, double *, void *)) {
    if (!function || (!function->at_point && !function->on_grid)) return (bh_function){0};
    return (bh_function){.on_grid = mark, .context = (void *)function};
}

bh_function bh_smooth_function(const bh_function *function) {
    return wrap(function, evaluate_smooth);
}

bh_function bh_thread_safe_function(const bh_function *function) {
    return wrap(function, evaluate_thread_safe);
}

Declared bh_unwrap(bh_function function) {
    bool is_smooth = function.on_grid == evaluate_smooth;
    if (!is_smooth && function.on_grid != evaluate_thread_safe)
        return (Declared){.function = function};
    Declared inner = bh_unwrap(*(const bh_function *)function.context);
    return (Declared){inner.function, inner.is_smooth || is_smooth,
                      inner.is_thread_safe || !is_smooth};
}
