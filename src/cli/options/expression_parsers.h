/* A muparser keeps its variables and its stack to itself, so each thread needs its own. */
#ifndef CLI_OPTIONS_EXPRESSION_PARSERS_H
#define CLI_OPTIONS_EXPRESSION_PARSERS_H

#include <pthread.h>
#include <stdbool.h>

typedef struct formula_parser {
    void *parser;
    double variables[6]; /* x, y, z, nx, ny, nz */
    bool failed;         /* the parser then knows why */
    pthread_t owner;
    struct formula_parser *older;
} formula_parser;

typedef struct parsers parsers;

/* For a formula as formula_arrange() leaves it. */
parsers *parsers_open(const char *letters, int dim, bool has_normal);

/* The calling thread's, which is made on its first call. */
formula_parser *parsers_own(parsers *all);

void parsers_close(parsers *all);

#endif
