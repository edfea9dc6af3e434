/* The plate as the user gives it: its rigidity, its foundation and its openings. */
#ifndef CLI_PROBLEM_PLATE_H
#define CLI_PROBLEM_PLATE_H

#include "cli/options/expression.h"
#include "cli/options/options.h"
#include "io/grids/held_array.h"

typedef struct {
    number_or_formula typed; /* a constant formula becomes its number */
    const char *grid_name;
    held_array array; /* stands in for the grid's file, if it has values */
    expression formula;
    bh_grid_file *grid;
    bh_map map;
} coefficient;

enum { RIGIDITY, THICKNESS, FOUNDATION, COEFFICIENTS };

typedef struct {
    coefficient of[COEFFICIENTS];
    double young;
    tuple_list rectangles;
    bh_opening *openings; /* the same, for the solver */
} plate_request;

/* The option that gives a coefficient as a formula, or as a grid. */
const char *coefficient_option(int which, bool as_grid);

/* Whether it has more than a plain number for the rigidity and the foundation. */
bool plate_is_for_2d(const plate_request *plate);

/* Refuses options that contradict each other, and compiles the formulas. */
bh_status plate_compile(plate_request *plate, const option_set *given, int dim, bh_error *error);

/* With `sets_box`, the first grid's coordinates replace the origin and the size of `box`. */
bh_status plate_open_grids(plate_request *plate, const bh_registration *registration, bool sets_box,
                           bh_options *box, bh_error *error);

/* Sets the solver's coefficients, maps and openings, which point into `plate`. */
bh_status plate_pass_on(plate_request *plate, bh_options *solver, bh_error *error);

/* Whether that has given the solver a map or an opening. */
static inline bool plate_varies(const bh_options *solver) {
    return solver->rigidity_map || solver->foundation_map || solver->opening_count > 0;
}

/* The grid with the smallest pixels, or NULL. */
const bh_grid_file *plate_finest_grid(const plate_request *plate);

void plate_free(plate_request *plate);

#endif
