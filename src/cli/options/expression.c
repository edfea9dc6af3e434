#include "cli/options/expression.h"

#include "io/failure.h"

#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static double step(double x) {
    return x > 0 ? 1 : x < 0 ? 0 : x == 0 ? 0.5 : x;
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
                 {"arccos", acos}, {"arctan", atan}};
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

/* Other spellings become muparser's, padded so that every position stays. A space between a
 * function and its bracket, which muparser refuses, moves inside. */
static void respell(char *text) {
    static const char *const pairs[][2] = {
        {"**", "^ "},     {"\u03c0", "pi"}, {"\u2212", "  -"}, {"\u00d7", "* "}, {"\u00b7", "* "},
        {"\u00b2", "^2"}, {"\u00b3", "^3"}, {"\u00a0", "  "},  {"\t", " "},      {"\n", " "}};
    for (char *at = text; *at; at++) {
        for (size_t i = 0; i < sizeof pairs / sizeof *pairs; i++)
            if (strncmp(at, pairs[i][0], strlen(pairs[i][0])) == 0)
                memcpy(at, pairs[i][1], strlen(pairs[i][1]));
        *at = (char)tolower((unsigned char)*at);
        const size_t gap = strspn(at + 1, " ");
        if (isalnum((unsigned char)*at) && gap > 0 && at[1 + gap] == '(')
            at[1] = '(', at[1 + gap] = ' ';
    }
}

static bh_status refuse(const expression *self, const char *option, int position, const char *cause,
                        bh_error *error) {
    const int length = (int)strlen(self->text),
              at = position < 0 || position > length ? length : position;
    const int from = at > 60 ? at - 60 : 0;
    return fail(error, BH_BAD_INPUT, "--%s, at character %d: %s: %s%.*s >>> %.60s", option, at + 1,
                cause, from ? "..." : "", at - from, self->text + from, self->text + at);
}

/* muparser would take these for an assignment and for a list, and give a value without complaint.
 */
static bh_status check_operators(const expression *self, const char *option, bh_error *error) {
    int depth = 0;
    for (const char *at = self->text; *at; at++) {
        const int position = (int)(at - self->text);
        depth += (*at == '(') - (*at == ')');
        if (*at == ',' && depth == 0)
            return refuse(self, option, position,
                          "a comma outside a function; decimals take a point", error);
        if (*at == '=' && at[1] != '=' && (position == 0 || !strchr("<>!=", at[-1])))
            return refuse(self, option, position,
                          "give the formula alone, and compare with ==", error);
    }
    return BH_OK;
}

static const char *cause_of(muParserHandle_t parser, int dim, bool has_normal) {
    enum {
        UNEXPECTED_OPERATOR,
        UNKNOWN_NAME,
        UNEXPECTED_END,
        UNEXPECTED_VALUE = 5,
        UNEXPECTED_VARIABLE,
        UNEXPECTED_BRACKET,
        MISSING_BRACKET = 11,
        UNEXPECTED_FUNCTION
    };
    static const char *const unknown[2][2] = {
        {"an unknown name or sign; functions take brackets, and the variables are x and y",
         "an unknown name or sign; functions take brackets, and the variables are x, y, nx and ny"},
        {"an unknown name or sign; functions take brackets, and the variables are x, y and z",
         "an unknown name or sign; functions take brackets, and the variables are x, y, z, nx, ny "
         "and nz"}};
    switch (mupGetErrorCode(parser)) {
    case UNEXPECTED_OPERATOR:
        return "an operator where a value belongs";
    case UNKNOWN_NAME:
        return unknown[dim == 3][has_normal];
    case UNEXPECTED_END:
        return "the formula ends too soon";
    case UNEXPECTED_VALUE:
    case UNEXPECTED_VARIABLE:
    case UNEXPECTED_FUNCTION:
        return "an operator such as * is missing";
    case UNEXPECTED_BRACKET:
        return "a bracket is out of place, or a * is missing before it";
    case MISSING_BRACKET:
        return "a bracket is not closed";
    default:
        return mupGetErrorMsg(parser);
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

bh_status expression_compile(expression *self, const char *option, int dim, bool has_normal,
                             bh_error *error) {
    TRY(check_operators(self, option, error));
    self->variables = memset(allocate_or_abort(sizeof(double[6])), 0, sizeof(double[6]));
    self->parser = mupCreate(muBASETYPE_FLOAT);
    define_names(self, dim, has_normal);
    const size_t size = strlen(self->text) + 1;
    char *text = memcpy(allocate_or_abort(size), self->text, size);
    respell(text);
    mupSetExpr(self->parser, text);
    free(text);
    if (!mupError(self->parser)) {
        mupEval(self->parser); /* parses it */
        if (!mupError(self->parser)) {
            make_function(self);
            return BH_OK;
        }
    }
    /* Some errors are noticed only after their token. */
    const char *token = mupGetErrorToken(self->parser);
    int position = mupGetErrorPos(self->parser);
    const int length = (int)strlen(token);
    if (position >= length && position < (int)size &&
        strncasecmp(self->text + position - length, token, length) == 0 &&
        strncasecmp(self->text + position, token, length) != 0)
        position -= length;
    return refuse(self, option, position, cause_of(self->parser, dim, has_normal), error);
}

bh_function expression_function(const expression *self) {
    const bool varies = self->uses[0] || self->uses[1] || self->uses[2];
    return varies ? self->function : bh_smooth_function(&self->function);
}

void expression_free(expression *self) {
    if (self->parser) mupRelease(self->parser);
    free(self->variables);
}
