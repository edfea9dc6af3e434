#include "cli/options/expression_parsers.h"

#include "cli/options/formula_text.h"
#include "io/failure.h"

#include <math.h>
#include <muParserDLL.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* muparser does not promise that two threads may parse at once. */
static pthread_mutex_t making = PTHREAD_MUTEX_INITIALIZER;

struct parsers {
    _Atomic(formula_parser *) newest;
    int dim;
    bool has_normal;
    char letters[];
};

static double step(double x) {
    return x > 0 ? 1 : x < 0 ? 0 : x == 0 ? 0.5 : x;
}

/* muparser's would turn NaN into 0. */
static double sign(double x) {
    return 2 * step(x) - 1;
}

/* muparser's own pi has only 13 digits, and its log has changed its base between versions. */
static void define_names(formula_parser *self, int dim, bool has_normal) {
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

parsers *parsers_open(const char *letters, int dim, bool has_normal) {
    const size_t bytes = strlen(letters) + 1;
    parsers *all = allocate_or_abort(sizeof *all + bytes);
    *all = (parsers){.dim = dim, .has_normal = has_normal};
    memcpy(all->letters, letters, bytes);
    return all;
}

formula_parser *parsers_own(parsers *all) {
    formula_parser *self = all->newest;
    while (self && !pthread_equal(self->owner, pthread_self())) self = self->older;
    if (self) return self;
    pthread_mutex_lock(&making);
    self = allocate_or_abort(sizeof *self);
    *self = (formula_parser){mupCreate(muBASETYPE_FLOAT), .owner = pthread_self(),
                             .older = all->newest};
    all->newest = self;
    define_names(self, all->dim, all->has_normal);
    formula_define_operators(self->parser);
    mupSetExpr(self->parser, all->letters);
    self->failed = mupError(self->parser);
    if (!self->failed) mupEval(self->parser); /* parses it */
    self->failed |= mupError(self->parser) != 0;
    pthread_mutex_unlock(&making);
    return self;
}

void parsers_close(parsers *all) {
    if (!all) return;
    while (all->newest) {
        formula_parser *self = all->newest;
        all->newest = self->older;
        mupRelease(self->parser);
        free(self);
    }
    free(all);
}
