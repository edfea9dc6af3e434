/* biharm study */
#include "cli/commands/study/study.h"

#include "cli/commands/study/zero_start.h"
#include "io/failure.h"
#include "io/nodes.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIELD(member) .offset = offsetof(study, member)

static const option table[] = {
    {"dim", "2|3", OPTION_INTEGER, FIELD(dim), "this dimension only",
     .default_text = "paper: both; convergence: 2", .heading = "Options"},
    {"degree", "2..7", OPTION_INTEGER, FIELD(degree), "this degree only", .default_text = "all"},
    {"table", "1|2|3", OPTION_INTEGER, FIELD(table), "this table of the paper only",
     .default_text = "all"},
    {"equation", "biharmonic|poisson", OPTION_CHOICE, FIELD(equation), "of the convergence study"},
    {"max-dofs", "N", OPTION_REAL, FIELD(max_dofs), "leave out larger meshes"},
    {"all", NULL, OPTION_FLAG, FIELD(all), "leave out only those that do not fit in memory"},
    {"json", NULL, OPTION_FLAG, FIELD(json), "print one JSON object instead of the tables"},
    {"quiet", NULL, OPTION_FLAG, FIELD(quiet), "print no progress"},
    {"help", NULL, OPTION_FLAG, FIELD(help), "print this text"},
    {0},
};

bool study_covers(const study *self, int dim, int degree, int level) {
    const bh_options element = {.degree = degree, .equation = self->equation};
    const double nodes = nodes_along(&element, ldexp(1, level));
    return (self->dim < 0 || self->dim == dim) && (self->degree < 0 || self->degree == degree) &&
           (self->all || pow(nodes, dim) <= self->max_dofs);
}

bh_status study_solve(const study *self, json_t *report, bh_error *error, const char *format, ...) {
    enum { MOST_WORDS = 32 };
    char line[512], *words[MOST_WORDS], *rest = NULL;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    if (self->call->prints && self->json && !self->quiet) fprintf(stderr, "solve %s\n", line);
    int count = 0;
    for (char *word = strtok_r(line, " ", &rest); word && count < MOST_WORDS;
         word = strtok_r(NULL, " ", &rest))
        words[count++] = word;

    solve_settings settings;
    settings_init(&settings);
    settings.solver.equation = self->equation;
    bh_status status = options_parse(&settings.options, count, words, error);
    if (status == BH_OK)
        status =
            options_parse(&settings.options, self->solve_option_count, self->solve_options, error);
    start_from_zero_unless_told(&settings);
    if (status == BH_OK) status = settings_resolve(&settings, error);
    status = agree(self->call->comm, status, error);
    if (status == BH_OK && settings_vary(&settings))
        status = fail(error, BH_BAD_INPUT,
                      "a study is of a constant plate on even cells; use biharm solve");
    if (status == BH_OK) status = solve_and_report(self->call, &settings, false, report, error);
    settings_free(&settings);
    return status;
}

static bh_status check_options(const study *self, bh_error *error) {
    if (self->table == 0 || self->table > 3)
        return fail(error, BH_BAD_INPUT, "--table is %d; choose 1, 2 or 3", self->table);
    solve_settings settings;
    settings_init(&settings);
    settings.solver.equation = self->equation;
    if (self->dim >= 0) settings.solver.dim = self->dim;
    if (self->degree >= 0) settings.solver.degree = self->degree;
    bh_status status =
        options_parse(&settings.options, self->solve_option_count, self->solve_options, error);
    if (status == BH_OK) status = bh_options_check(&settings.solver, error);
    static const char *const fixed[] = {"level",  "cells",   "problem", "output",
                                        "config", "initial", "export",  "export-grid"};
    for (size_t i = 0; status == BH_OK && i < sizeof fixed / sizeof *fixed; i++)
        if (options_given(&settings.options, fixed[i]))
            status = fail(error, BH_BAD_INPUT,
                          "a study takes no --%s; use biharm solve, or see --help", fixed[i]);
    settings_free(&settings);
    return status;
}

static void print_help(const option_set *options) {
    puts("Usage: biharm study convergence [OPTIONS]\n"
         "       biharm study paper [OPTIONS]\n\n"
         "Errors and their rates on the sine problem; or the paper's iteration tables, beside our\n"
         "counts for its methods and for our default. Options of `biharm solve` are passed on.\n"
         "Solves start from zero unless --start is given.");
    options_print_help(options);
}

static bh_status run_study(study *self, bh_error *error) {
    const invocation *call = self->call;
    const char *name = call->argc > FIRST_OPTION ? call->argv[FIRST_OPTION] : "";
    const bool paper = strcmp(name, "paper") == 0,
               named = paper || strcmp(name, "convergence") == 0;
    const int first = FIRST_OPTION + named;
    option_set options = {.table = table, .values = self};
    TRY(options_parse_some(&options, call->argc - first, call->argv + first, self->solve_options,
                           &self->solve_option_count, error));
    if (self->help) {
        if (call->prints) print_help(&options);
        return BH_OK;
    }
    if (!named)
        return fail(error, BH_BAD_INPUT,
                    "name a study: 'biharm study convergence' or 'biharm study paper'");
    const bool poisson = self->equation == BH_EQUATION_POISSON;
    if (paper && poisson)
        return fail(error, BH_BAD_INPUT,
                    "the paper has no tables for --equation poisson; for its comparison, run "
                    "'biharm bench --equation biharmonic,poisson'");
    TRY(check_options(self, error));

    json_t *rows = json_array(),
           *report = json_pack("{s:s, s:s, s:s, s:o}", "version", bh_version(), "study", name,
                               "equation", poisson ? "poisson" : "biharmonic", "rows", rows);
    bh_status status = (paper ? study_paper : study_convergence)(self, rows, error);
    if (status == BH_OK && json_array_size(rows) == 0)
        status = fail(error, BH_BAD_INPUT, "the options leave no case to run; raise --max-dofs");
    if (status == BH_OK && self->json && call->prints) json_print(report);
    json_decref(report);
    return status;
}

bh_status study_command(const invocation *call, bh_error *error) {
    study self = {.call = call,
                  .dim = -1,
                  .degree = -1,
                  .table = -1,
                  .max_dofs = 1.1e6,
                  .solve_options = allocate_or_abort(call->argc * sizeof(char *))};
    const bh_status status = run_study(&self, error);
    free(self.solve_options);
    return status;
}
