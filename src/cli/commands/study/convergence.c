/* Errors of the sine problem from level to level, with their rates. */
#include "cli/commands/study/study.h"
#include "io/failure.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { NORMS = 4, LAST_LEVEL = 30 };

static const char *const errors[NORMS] = {"error_l2", "error_h1", "error_h2", "error_energy"};
static const char *const rates[NORMS] = {"rate_l2", "rate_h1", "rate_h2", "rate_energy"};

/* The next level's L2 error would be too near round-off to show a rate. */
static bool is_last(const json_t *row, int degree) {
    return ldexp(json_number_of(row, "error_l2"), -(degree + 1)) < 1e-13;
}

static json_t *make_row(const json_t *report, int level, const json_t *previous) {
    json_t *row = json_pick(report, "dim", "degree", "dofs", "iterations", NULL);
    json_object_set_new(row, "level", json_integer(level));
    for (int n = 0; n < NORMS; n++) {
        const double error = json_number_of(report, errors[n]);
        json_object_set_new(row, errors[n], json_number(error));
        json_object_set_new(row, rates[n],
                            json_number(log2(json_number_of(previous, errors[n]) / error)));
    }
    return row;
}

static void print_heading(bh_equation equation, int dim, int degree) {
    const bool poisson = equation == BH_EQUATION_POISSON;
    printf("%dD, degree %d: theory gives the rates %d in L2 and %d in energy\n%5s%10s", dim, degree,
           degree == 2 && !poisson ? 2 : degree + 1, poisson ? degree : degree - 1, "level",
           "DoFs");
    static const char *const names[NORMS] = {"L2", "H1", "H2", "energy"};
    for (int n = 0; n < NORMS; n++) printf("%11s  rate", names[n]);
    putchar('\n');
}

static void print_row(const json_t *row) {
    printf("%5.0f%10.0f", json_number_of(row, "level"), json_number_of(row, "dofs"));
    for (int n = 0; n < NORMS; n++) {
        const double rate = json_number_of(row, rates[n]);
        printf(isnan(rate) ? "%11.3e      " : "%11.3e%6.2f", json_number_of(row, errors[n]), rate);
    }
    putchar('\n');
    fflush(stdout);
}

/* Full multigrid takes no tolerance. */
static const char *tolerance_for(const study *self) {
    for (int i = 0; i < self->solve_option_count; i++)
        if (strstr(self->solve_options[i], "fmg")) return "";
    return "--tol 1e-14";
}

static bh_status study_degree(const study *self, int dim, int degree, json_t *rows,
                              bh_error *error) {
    const bool prints = self->call->prints && !self->json;
    json_t *row = NULL;
    for (int level = 1;
         level <= LAST_LEVEL && study_covers(self, dim, degree, level) && !is_last(row, degree);
         level++) {
        json_t *report = json_object();
        const bh_status status =
            study_solve(self, report, error, "--problem sine --dim %d --degree %d --level %d %s",
                        dim, degree, level, tolerance_for(self));
        if (status == BH_OK) json_array_append_new(rows, row = make_row(report, level, row));
        json_decref(report);
        if (status == BH_OUT_OF_MEMORY && level > 1) break;
        TRY(status);
        if (prints && level == 1) print_heading(self->equation, dim, degree);
        if (prints) print_row(row);
    }
    if (prints && row) putchar('\n');
    return BH_OK;
}

bh_status study_convergence(const study *self, json_t *rows, bh_error *error) {
    if (self->table >= 0)
        return fail(error, BH_BAD_INPUT, "--table belongs to 'biharm study paper'; leave it out");
    for (int degree = 2; degree <= 7; degree++)
        TRY(study_degree(self, self->dim < 0 ? 2 : self->dim, degree, rows, error));
    return BH_OK;
}
