#ifndef CLI_COMMANDS_STUDY_PAPER_TABLES_H
#define CLI_COMMANDS_STUDY_PAPER_TABLES_H

enum { PAPER_SERIES = 8, PAPER_LEVELS = 5, PAPER_DEGREES = 6, PAPER_FIRST_DEGREE = 2 };

/* One method in one table. */
typedef struct {
    int table, dim;
    const char *smoother, *local_solver;
    int steps, first_level;
    double iterations[PAPER_LEVELS][PAPER_DEGREES]; /* fractional; 0 where the paper has none */
} paper_series;

extern const paper_series paper_tables[PAPER_SERIES];

#endif
