#include "cli/options/expression.h"

#include "cli/options/expression_parsers.h"
#include "cli/options/formula_text.h"
#include "cli/options/option_types.h"
#include "io/failure.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

static bool continues_character(char byte) {
    return (byte & 0xc0) == 0x80;
}

/* Shows the text around the fault on one line, and cuts no character of UTF-8 in two. */
static bh_status refuse(const char *typed, const char *option, int at, const char *cause,
                        bh_error *error) {
    enum { SHOWN = 60 };
    int from = at > SHOWN ? at - SHOWN : 0, to = at + (int)strnlen(typed + at, SHOWN), number = 1;
    while (from < at && continues_character(typed[from])) from++;
    while (to > at && continues_character(typed[to])) to--;
    for (int i = 0; i < at; i++) number += !continues_character(typed[i]);
    fail(error, BH_BAD_INPUT, "--%s, at character %d: %s: %s%.*s >>> %.*s", option, number, cause,
         from ? "..." : "", at - from, typed + from, to - at, typed + at);
    for (char *letter = error->message; (letter = strpbrk(letter, "\n\r\v\f"));) *letter = ' ';
    return BH_BAD_INPUT;
}

/* Up to muparser 2.3.3, asking for an error's message or token overflows a buffer if it is long. */
static const char *cause_of(muParserHandle_t parser, int dim, bool has_normal) {
    enum {
        UNEXPECTED_OPERATOR,
        UNKNOWN_NAME,
        UNEXPECTED_VALUE = 5,
        UNEXPECTED_BRACKET = 7,
        TOO_MANY_ARGUMENTS = 14,
        TOO_FEW_ARGUMENTS,
        TOO_LONG = 37
    };
    static const char *const unknown[2][2] = {
        {"an unknown name or number; functions take brackets, and the variables are x and y",
         "an unknown name or number; functions take brackets, and the variables are x, y, nx and "
         "ny"},
        {"an unknown name or number; functions take brackets, and the variables are x, y and z",
         "an unknown name or number; functions take brackets, and the variables are x, y, z, nx, "
         "ny "
         "and nz"}};
    switch (mupGetErrorCode(parser)) {
    case UNEXPECTED_OPERATOR:
        return "an operator where a value belongs";
    case UNKNOWN_NAME:
        return unknown[dim == 3][has_normal];
    case UNEXPECTED_VALUE:
        return "a number has two points";
    case UNEXPECTED_BRACKET:
        return "a * is missing before the bracket";
    case TOO_MANY_ARGUMENTS:
        return "the function has too many arguments; decimals take a point";
    case TOO_FEW_ARGUMENTS:
        return "the function has too few arguments";
    case TOO_LONG:
        return "it is too long for this version of muparser; shorten it";
    default:
        return "it is no formula; see the manual's page on formulas";
    }
}

/* Fills the block of the directions below `axes`. Along one that the formula lacks, it copies. */
static double *fill(const expression *self, formula_parser *own, const bh_grid *grid, int axes,
                    double *values) {
    const int axis = axes - 1;
    double *end = values;
    for (int64_t i = 0; i < (self->uses[axis] ? grid->count[axis] : 1); i++) {
        own->variables[axis] = grid->x[axis][i];
        if (axis > 0)
            end = fill(self, own, grid, axis, end);
        else
            *end++ = mupEval(own->parser);
    }
    if (self->uses[axis]) return end;
    const int64_t all = (end - values) * grid->count[axis];
    for (int64_t done = end - values; done < all; done *= 2)
        memcpy(values + done, values, (done < all - done ? done : all - done) * sizeof *values);
    return values + all;
}

static void fill_evenly(const bh_grid *grid, double value, double *values) {
    for (int64_t i = 0; i < grid->count[0] * grid->count[1] * grid->count[2]; i++)
        values[i] = value;
}

static void evaluate(const bh_grid *grid, double *values, void *context) {
    const expression *self = context;
    if (self->gives_up && self->gives_up(self->context)) {
        fill_evenly(grid, NAN, values);
        return;
    }
    formula_parser *own = parsers_own(self->parsers);
    memcpy(own->variables + 3, grid->normal, sizeof grid->normal);
    if (grid->count[0] * grid->count[1] * grid->count[2] > 0) fill(self, own, grid, 3, values);
}

static void fill_with_number(const bh_grid *grid, double *values, void *context) {
    fill_evenly(grid, ((const expression *)context)->number, values);
}

/* Making a parser takes as long as a small solve. */
static bool compile_without_parser(expression *self, int dim) {
    if (self->supplied.on_grid) {
        for (int axis = 0; axis < dim; axis++) self->uses[axis] = true;
        self->function = self->thread_safe = self->supplied;
        return true;
    }
    if (option_parse(OPTION_REAL, NULL, self->text, &self->number)) return false;
    self->function = (bh_function){.on_grid = fill_with_number, .context = self};
    self->thread_safe = bh_thread_safe_function(&self->function);
    return true;
}

static void make_function(expression *self) {
    const formula_parser *own = parsers_own(self->parsers);
    for (int n = mupGetExprVarNum(own->parser) - 1; n >= 0; n--) {
        const char *name = NULL;
        double *variable = NULL;
        mupGetExprVar(own->parser, n, &name, &variable);
        for (int axis = 0; axis < 3; axis++) self->uses[axis] |= variable == own->variables + axis;
    }
    self->function = (bh_function){.on_grid = evaluate, .context = self};
    self->thread_safe = bh_thread_safe_function(&self->function);
}

static bool parse(expression *self, formula_text *text, int dim, bool has_normal) {
    parsers_close(self->parsers);
    self->parsers = parsers_open(text->letters, dim, has_normal);
    const formula_parser *own = parsers_own(self->parsers);
    if (!own->failed) return true;
    const int at = mupGetErrorPos(own->parser);
    return formula_refuse(text, text->origin[at < 0 || at > text->length ? text->length : at],
                          cause_of(own->parser, dim, has_normal));
}

bh_status expression_compile(expression *self, const char *option, int dim, bool has_normal,
                             bh_error *error) {
    if (compile_without_parser(self, dim)) return BH_OK;
    if (strlen(self->text) > LONGEST_FORMULA)
        return fail(
            error, BH_BAD_INPUT,
            "--%s has %zu bytes, and a formula may have %d; shorten it, or give a load as a "
            "grid",
            option, strlen(self->text), LONGEST_FORMULA);
    formula_text *text = allocate_or_abort(sizeof *text);
    bh_status status = BH_OK;
    if (formula_spell(self->text, text) && formula_arrange(text) &&
        parse(self, text, dim, has_normal))
        make_function(self);
    else
        status = refuse(self->text, option, text->fault_origin, text->fault, error);
    free(text);
    return status;
}

bh_function expression_function(const expression *self) {
    const bool varies = self->uses[0] || self->uses[1] || self->uses[2];
    return varies ? self->thread_safe : bh_smooth_function(&self->thread_safe);
}

void expression_free(expression *self) {
    parsers_close(self->parsers);
}
