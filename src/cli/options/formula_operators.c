/* What formula_arrange() puts in the place of muparser's own. Nobody can type these signs. */
#include "cli/options/formula_text.h"

#include <math.h>
#include <muParserDLL.h>
#include <stddef.h>

/* A link of a chain hands its right side to the next, or NaN, which fails all that follow. */
#define DEFINE_COMPARISON(name, sign)                                                              \
    static double name(double a, double b) {                                                       \
        return a sign b;                                                                           \
    }                                                                                              \
    static double name##_link(double a, double b) {                                                \
        return a sign b ? b : NAN;                                                                 \
    }

DEFINE_COMPARISON(below, <)
DEFINE_COMPARISON(at_most, <=)
DEFINE_COMPARISON(above, >)
DEFINE_COMPARISON(at_least, >=)

static double both(double a, double b) {
    return a != 0 && b != 0;
}

static double either(double a, double b) {
    return a != 0 || b != 0;
}

static double identity(double a) {
    return a;
}

void formula_define_operators(void *parser) {
    enum { OR = 1, AND, CHAIN }; /* in every muparser, its comparisons and sums bind tighter */
    static const struct {
        const char *sign;
        muFun2_t function;
        int precedence;
    } operators[] = {{"$|", either, OR},       {"$&", both, AND},
                     {"{", below_link, CHAIN}, {"{=", at_most_link, CHAIN},
                     {"}", above_link, CHAIN}, {"}=", at_least_link, CHAIN},
                     {"#", below, CHAIN},      {"#=", at_most, CHAIN},
                     {"%", above, CHAIN},      {"%=", at_least, CHAIN}};
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
        mupDefineOprt(parser, operators[i].sign, operators[i].function, operators[i].precedence,
                      muOPRT_ASCT_LEFT, true);
    mupDefineFun1(parser, "_", identity, true);
}
