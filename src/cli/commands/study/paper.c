/* The paper's iteration tables, beside our counts for its methods and for our default. */
#include "cli/commands/study/paper_tables.h"
#include "cli/commands/study/study.h"
#include "io/failure.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    const study *options;
    bool prints;
    json_t *rows;
    double by_default[2][PAPER_LEVELS][PAPER_DEGREES]; /* by dimension; 0 until it has been run */
} paper_run;

/* NaN for a mesh that does not fit. */
static bh_status count_iterations(const study *self, const char *mesh, const char *method,
                                  double *iterations, bh_error *error) {
    json_t *report = json_object();
    const bh_status status = study_solve(self, report, error, "%s %s", mesh, method);
    *iterations = json_number_of(report, "fractional_iterations");
    json_decref(report);
    return status == BH_OUT_OF_MEMORY ? BH_OK : status;
}

static bh_status run_entry(paper_run *run, const paper_series *series, int row, int column,
                           double *ours, bh_error *error) {
    const int level = series->first_level + row, degree = PAPER_FIRST_DEGREE + column;
    char mesh[64], method[96];
    snprintf(mesh, sizeof mesh, "--dim %d --degree %d --level %d", series->dim, degree, level);
    snprintf(method, sizeof method, "--preset paper --smoother %s --steps %d --local-solver %s",
             series->smoother, series->steps, series->local_solver);
    TRY(count_iterations(run->options, mesh, method, ours, error));
    if (isnan(*ours)) return BH_OK;
    double *by_default = &run->by_default[series->dim - 2][row][column];
    if (*by_default == 0)
        TRY(count_iterations(run->options, mesh, "--problem sine", by_default, error));
    json_array_append_new(
        run->rows, json_pack("{s:i, s:i, s:s, s:i, s:s, s:i, s:i, s:f, s:f, s:o}", "table",
                             series->table, "dim", series->dim, "smoother", series->smoother,
                             "steps", series->steps, "local_solver", series->local_solver, "level",
                             level, "degree", degree, "paper", series->iterations[row][column],
                             "ours", *ours, "default", json_number(*by_default)));
    return BH_OK;
}

static void print_heading(const paper_series *series) {
    printf("Table %d: %dD, %s with %d step%s, local solver %s\nlevel", series->table, series->dim,
           series->smoother, series->steps, series->steps == 1 ? "" : "s", series->local_solver);
    for (int column = 0; column < PAPER_DEGREES; column++)
        printf(" |%10s%d    ", "k = ", PAPER_FIRST_DEGREE + column);
    putchar('\n');
}

static void print_entry(double paper, double ours, double by_default) {
    if (paper == 0)
        printf(" |%15s", "");
    else if (isnan(ours))
        printf(" |%5.1f%5s%5s", paper, "-", "-");
    else
        printf(" |%5.1f%5.1f%5.1f", paper, ours, by_default);
    fflush(stdout);
}

static bh_status run_row(paper_run *run, const paper_series *series, int row, bh_error *error) {
    const int level = series->first_level + row;
    if (run->prints) printf("%5d", level);
    for (int column = 0; column < PAPER_DEGREES; column++) {
        double paper = series->iterations[row][column], ours = NAN;
        if (paper > 0 &&
            study_covers(run->options, series->dim, PAPER_FIRST_DEGREE + column, level))
            TRY(run_entry(run, series, row, column, &ours, error));
        if (run->prints) print_entry(paper, ours, run->by_default[series->dim - 2][row][column]);
    }
    if (run->prints) putchar('\n');
    return BH_OK;
}

bh_status study_paper(const study *self, json_t *rows, bh_error *error) {
    paper_run run = {.options = self, .prints = self->call->prints && !self->json, .rows = rows};
    if (run.prints)
        puts("Fractional iterations. Each entry has the paper's, ours with its method, and ours "
             "with\n"
             "our default method. A dash is a mesh that was left out; see --max-dofs and --all.\n");
    for (const paper_series *series = paper_tables; series < paper_tables + PAPER_SERIES;
         series++) {
        if ((self->table >= 0 && self->table != series->table) ||
            (self->dim >= 0 && self->dim != series->dim))
            continue;
        if (run.prints) print_heading(series);
        for (int row = 0; row < PAPER_LEVELS; row++) TRY(run_row(&run, series, row, error));
        if (run.prints) putchar('\n');
    }
    return BH_OK;
}
