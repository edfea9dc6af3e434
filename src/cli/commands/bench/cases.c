#include "cli/commands/bench/cases.h"

#include "cli/commands/study/zero_start.h"
#include "cli/options/equation.h"
#include "cli/options/lists.h"
#include "io/failure.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static bh_status take_choice(bench_case *self, const char *name, const char *text, double *dofs,
                             bh_error *error) {
    const char *expected = NULL;
    if (strcmp(name, "kernel") == 0)
        expected = option_parse(OPTION_CHOICE, KERNEL_WORDS, text, &self->kernel);
    else if (strcmp(name, "dofs") != 0)
        return options_set(&self->solve.options, name, text, error);
    else if (option_parse(OPTION_REAL, NULL, text, dofs) || *dofs < 1 || *dofs > 1e15)
        expected = "numbers from 1 to 1e15";
    if (!expected) return BH_OK;
    return fail(error, BH_BAD_INPUT, "--%s takes %s, not '%.200s'", name, expected, text);
}

/* As many cells on each side. Counts of the form m 2^j, with m below 8, keep most levels nested. */
static bh_status size_by_dofs(solve_settings *solve, double dofs, bh_error *error) {
    const bh_options *options = &solve->solver;
    TRY(bh_options_check(options, error));
    const double nodes = pow(dofs, 1.0 / options->dim);
    const double wanted =
        fmax(options->equation == BH_EQUATION_POISSON ? nodes / (options->degree + 1)
                                                      : (nodes - 1) / options->degree,
             2);
    const double unit = fmax(ldexp(1, ilogb(wanted) - 2), 1), count = unit * round(wanted / unit);
    char cells[64];
    snprintf(cells, sizeof cells, options->dim == 2 ? "%.0fx%.0f" : "%.0fx%.0fx%.0f", count, count,
             count);
    return options_set(&solve->options, "cells", cells, error);
}

static bool is_biharmonic(const json_t *choices) {
    const char *equation = json_text_of(choices, "equation");
    return !equation || strcasecmp(equation, "biharmonic") == 0;
}

bh_status bench_case_init(bench_case *self, const bench_settings *settings, json_t *choices,
                          double dofs, bh_error *error) {
    solve_settings *solve = &self->solve;
    settings_init(solve);
    bench_settings_share(settings, is_biharmonic(choices), solve);
    const char *name;
    json_t *value;
    json_object_foreach (choices, name, value)
        TRY(take_choice(self, name, json_string_value(value), &dofs, error));
    const bool has_breaks = solve->lines.breaks[0] && solve->lines.breaks[1];
    if (!settings->level && solve->cells.count == 0 && (!has_breaks || settings->dofs))
        TRY(size_by_dofs(solve, dofs, error));
    start_from_zero_unless_told(solve);
    return settings_resolve(solve, error);
}

static bool has_kernel(const json_t *choices, const char *kernel) {
    return strcasecmp(json_text_of(choices, "kernel"), kernel) == 0;
}

/* Also of items that no case will use. */
static bh_status check_items(const char *name, const json_t *items, bh_error *error) {
    bench_case trial;
    settings_init(&trial.solve);
    double dofs;
    for (size_t i = 0; i < json_array_size(items); i++)
        TRY(take_choice(&trial, name, json_string_value(json_array_get(items, i)), &dofs, error));
    return BH_OK;
}

typedef struct {
    const char *name, *list;                /* without a list, the default of `solve` holds */
    bool (*applies)(const json_t *choices); /* NULL for always */
} option_list;

static bh_status multiply_cases(json_t *cases, option_list by, bh_error *error) {
    json_t *items = json_array(), *before = json_copy(cases), *choices;
    bh_status status = list_parse(by.name, by.list, items, error);
    if (status == BH_OK) status = check_items(by.name, items, error);
    json_array_clear(cases);
    size_t index;
    json_array_foreach (before, index, choices) {
        const bool applies = !by.applies || by.applies(choices);
        if (!applies) json_array_append(cases, choices);
        for (size_t i = 0; applies && i < json_array_size(items); i++) {
            json_t *longer = json_copy(choices);
            json_object_set(longer, by.name, json_array_get(items, i));
            json_array_append_new(cases, longer);
        }
    }
    json_decref(before);
    json_decref(items);
    return status;
}

static bool smooths(const json_t *choices) {
    return !has_kernel(choices, "operator");
}

static bool is_one_step(const json_t *choices) {
    return has_kernel(choices, "smoother");
}

static bool has_local_solver(const json_t *choices) {
    return smooths(choices) && is_biharmonic(choices);
}

static bool any_is_biharmonic(const json_t *cases) {
    for (size_t i = 0; i < json_array_size(cases); i++)
        if (is_biharmonic(json_array_get(cases, i))) return true;
    return false;
}

static const char *default_dims(const solve_settings *common) {
    const int counts[] = {common->cells.count, common->size.count, common->grid.count};
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        if (counts[i] > 0) return counts[i] == 2 ? "2" : "3";
    return lines_are_asked_for(&common->lines) || plate_is_for_2d(&common->plate) ? "2" : "2,3";
}

bh_status bench_list_cases(const bench_settings *settings, json_t *cases, bh_error *error) {
    if (settings->dofs && (settings->level || settings->common.cells.count > 0))
        return fail(error, BH_BAD_INPUT, "--dofs and --%s both set the mesh; give only one",
                    settings->level ? "level" : "cells");
    const option_list lists[] = {
        {"dim", settings->dim ? settings->dim : default_dims(&settings->common), NULL},
        {"degree", settings->degree ? settings->degree : "2..7", NULL},
        {"level", settings->level, NULL},
        {"dofs", settings->dofs, NULL},
        {"precision", settings->precision, NULL},
        {"kernel", settings->kernel ? settings->kernel : "operator,smoother,vcycle,solve", NULL},
        {"smoother", settings->smoother, smooths},
        {"smoother", settings->smoother ? NULL : "mvs,avs,avs-atomic", is_one_step},
        {"equation", settings->equation, NULL},
        {"local-solver", settings->local_solver, has_local_solver},
    };
    json_array_append_new(cases, json_object());
    for (size_t i = 0; i < sizeof lists / sizeof *lists; i++)
        if (lists[i].list) TRY(multiply_cases(cases, lists[i], error));
    if (any_is_biharmonic(cases)) return BH_OK;
    return equation_check_options(BH_EQUATION_POISSON, &settings->common.options, error);
}
