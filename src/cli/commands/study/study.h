/* What the studies share. */
#ifndef CLI_COMMANDS_STUDY_STUDY_H
#define CLI_COMMANDS_STUDY_STUDY_H

#include "cli/commands/solve.h"

typedef struct {
    const invocation *call;
    int dim, degree, table; /* negative for all */
    bh_equation equation;
    double max_dofs;
    bool all, json, quiet, help;
    char **solve_options; /* the words that are not the study's own */
    int solve_option_count;
} study;

/* Collective. Solves with the options in `format`, separated by spaces, and then the user's. */
bh_status study_solve(const study *self, json_t *report, bh_error *error, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

/* Whether the options include this mesh. */
bool study_covers(const study *self, int dim, int degree, int level);

/* Collective. Each appends a row per solve, and prints its tables as it goes unless `json`. */
bh_status study_convergence(const study *self, json_t *rows, bh_error *error);
bh_status study_paper(const study *self, json_t *rows, bh_error *error);

#endif
