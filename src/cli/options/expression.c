#include "cli/options/expression.h"

#include "cli/options/formula_text.h"
#include "io/failure.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

static double step(double x) {
    return x > 0 ? 1 : x < 0 ? 0 : x == 0 ? 0.5 : x;
}

/* muparser's would turn NaN into 0. */
static double sign(double x) {
    return 2 * step(x) - 1;
}

/* muparser's own pi has only 13 digits, and its log has changed its base between versions. */
static void define_names(expression *self, int dim, bool has_normal) {
    static const char *const variables[] = {"x", "y", "z", "nx", "ny", "nz"};
    static const struct {
        const char *name;
        muFun1_t function;
    } unary[] = {{"log", log},     {"ln", log},      {"log10", log10}, {"log2", log2},
                 {"floor", floor}, {"ceil", ceil},   {"erf", erf},     {"step", step},
                 {"asinh", asinh}, {"acosh", acosh}, {"atanh", atanh}, {"arcsin", asin},
                 {"arccos", acos}, {"arctan", atan}, {"sign", sign}};
    for (int i = 0; i < (has_normal ? 6 : 3); i++)
        if (i % 3 < dim) mupDefineVar(self->parser, variables[i], &self->variables[i]);
    for (size_t i = 0; i < sizeof unary / sizeof *unary; i++)
        mupDefineFun1(self->parser, unary[i].name, unary[i].function, true);
    mupDefineFun2(self->parser, "pow", pow, true);
    mupDefineFun2(self->parser, "hypot", hypot, true);
    mupDefineFun2(self->parser, "mod", fmod, true);
    mupClearConst(self->parser);
    mupDefineConst(self->parser, "pi", M_PI);
    mupDefineConst(self->parser, "e", M_E);
}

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
static double *fill(const expression *self, const bh_grid *grid, int axes, double *values) {
    const int axis = axes - 1;
    double *end = values;
    for (int64_t i = 0; i < (self->uses[axis] ? grid->count[axis] : 1); i++) {
        self->variables[axis] = grid->x[axis][i];
        if (axis > 0)
            end = fill(self, grid, axis, end);
        else
            *end++ = mupEval(self->parser);
    }
    if (self->uses[axis]) return end;
    const int64_t all = (end - values) * grid->count[axis];
    for (int64_t done = end - values; done < all; done *= 2)
        memcpy(values + done, values, (done < all - done ? done : all - done) * sizeof *values);
    return values + all;
}

static void evaluate(const bh_grid *grid, double *values, void *context) {
    const expression *self = context;
    memcpy(self->variables + 3, grid->normal, sizeof grid->normal);
    if (grid->count[0] * grid->count[1] * grid->count[2] > 0) fill(self, grid, 3, values);
}

static void make_function(expression *self) {
    for (int n = mupGetExprVarNum(self->parser) - 1; n >= 0; n--) {
        const char *name = NULL;
        double *variable = NULL;
        mupGetExprVar(self->parser, n, &name, &variable);
        for (int axis = 0; axis < 3; axis++) self->uses[axis] |= variable == self->variables + axis;
    }
    self->function = (bh_function){.on_grid = evaluate, .context = self};
}

static bool parse(expression *self, formula_text *text, int dim, bool has_normal) {
    self->variables = memset(allocate_or_abort(sizeof(double[6])), 0, sizeof(double[6]));
    self->parser = mupCreate(muBASETYPE_FLOAT);
    define_names(self, dim, has_normal);
    formula_define_operators(self->parser);
    mupSetExpr(self->parser, text->letters);
    if (!mupError(self->parser)) {
        mupEval(self->parser); /* parses it */
        if (!mupError(self->parser)) return true;
    }
    const int at = mupGetErrorPos(self->parser);
    return formula_refuse(text, text->origin[at < 0 || at > text->length ? text->length : at],
                          cause_of(self->parser, dim, has_normal));
}

bh_status expression_compile(expression *self, const char *option, int dim, bool has_normal,
                             bh_error *error) {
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
    return varies ? self->function : bh_smooth_function(&self->function);
}

void expression_free(expression *self) {
    if (self->parser) mupRelease(self->parser);
    free(self->variables);
}
