/* A formula on its way from what was typed to what muparser reads as it was meant. */
#ifndef CLI_OPTIONS_FORMULA_TEXT_H
#define CLI_OPTIONS_FORMULA_TEXT_H

#include <stdbool.h>

enum { LONGEST_FORMULA = 19999 }; /* in bytes; muparser takes no more */

typedef struct {
    char letters[LONGEST_FORMULA + 1];
    int origin[LONGEST_FORMULA + 1]; /* of each letter and of the end, in the typed text */
    int length;
    const char *fault; /* NULL, or why it is refused */
    int fault_origin;
} formula_text;

/* Notes a fault at a place in the typed text, and returns false. */
static inline bool formula_refuse(formula_text *text, int origin, const char *fault) {
    text->fault = fault;
    text->fault_origin = origin;
    return false;
}

/* Spells a text of up to LONGEST_FORMULA bytes in lower-case ASCII. In formula_spelling.c. */
bool formula_spell(const char *typed, formula_text *text);

/* Checks the order of values, operators and brackets, and replaces the operators that muparser
 * would misread by those of formula_define_operators(). In formula_grammar.c. */
bool formula_arrange(formula_text *text);

void formula_define_operators(void *parser);

#endif
