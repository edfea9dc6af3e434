/* Formulas in x, y and z, evaluated by muparser. */
#ifndef CLI_OPTIONS_EXPRESSION_H
#define CLI_OPTIONS_EXPRESSION_H

#include "biharm.h"

#include <stdbool.h>

typedef struct {
    const char *text;        /* NULL if none was given */
    struct parsers *parsers; /* one for each thread that has evaluated it */
    bool uses[3];            /* x, y, z */
    bh_function function, thread_safe;
    bh_function supplied; /* if a caller sets it, it is the function, and the text only its name */
    /* If set, any thread that evaluates the formula asks this first, and on a yes gets NaN. */
    bool (*gives_up)(void *context);
    void *context;
    double number; /* that the text is, if it needs no parser */
} expression;

/* `option` names it in a message. With `has_normal` it may use nx, ny and nz. The expression
 * must then stay where it is. */
bh_status expression_compile(expression *self, const char *option, int dim, bool has_normal,
                             bh_error *error);

bh_function expression_function(const expression *self);

void expression_free(expression *self);

#endif
