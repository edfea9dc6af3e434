#include "cli/options/formula_text.h"

#include <ctype.h>
#include <string.h>

typedef struct {
    const char *typed, *plain; /* the second is no longer than the first */
} spelling;

static const spelling signs[] = {
    {"**", "^"},      {"\u03c0", "pi"}, {"\u2212", "-"},  {"\u2013", "-"}, {"\u00d7", "*"},
    {"\u00b7", "*"},  {"\u22c5", "*"},  {"\u00f7", "/"},  {"\u00a0", " "}, {"\u202f", " "},
    {"\u2264", "<="}, {"\u2265", ">="}, {"\u2260", "!="}, {"\u2009", " "}, {0}};
static const spelling raised_signs[] = {{"\u207b", "-"}, {"\u207a", "+"}, {0}};
static const spelling raised_digits[] = {{"\u2070", "0"},
                                         {"\u00b9", "1"},
                                         {"\u00b2", "2"},
                                         {"\u00b3", "3"},
                                         {"\u2074", "4"},
                                         {"\u2075", "5"},
                                         {"\u2076", "6"},
                                         {"\u2077", "7"},
                                         {"\u2078", "8"},
                                         {"\u2079", "9"},
                                         {0}};

static const spelling *find(const spelling *table, const char *at) {
    for (; table->typed; table++)
        if (strncmp(at, table->typed, strlen(table->typed)) == 0) return table;
    return NULL;
}

static bool is_raised(const char *at) {
    return find(raised_digits, at) || find(raised_signs, at);
}

static void put(formula_text *text, char letter, int origin) {
    text->letters[text->length] = letter;
    text->origin[text->length++] = origin;
}

/* Moves on if the table has what stands at *at. */
static bool take(const spelling *table, const char *typed, int *at, formula_text *text) {
    const spelling *found = find(table, typed + *at);
    if (!found) return false;
    for (const char *letter = found->plain; *letter; letter++) put(text, *letter, *at);
    *at += (int)strlen(found->typed);
    return true;
}

/* A run of superscripts is one exponent, which nothing after it may join. */
static bool take_exponent(const char *typed, int *at, formula_text *text) {
    put(text, '^', *at);
    take(raised_signs, typed, at, text);
    int digits = 0;
    while (take(raised_digits, typed, at, text)) digits++;
    if (digits == 0 || is_raised(typed + *at))
        return formula_refuse(text, *at, "a superscript must be a whole number; use ^ instead");
    if (isalnum((unsigned char)typed[*at]) || typed[*at] == '.')
        return formula_refuse(text, *at, "an operator such as * is missing");
    return true;
}

static bool take_plain(const char *typed, int *at, formula_text *text) {
    const unsigned char letter = typed[*at];
    if (letter > 127 ||
        !(isalnum(letter) || isspace(letter) || strchr("+-*/^()<>=!&|?:,.", letter)))
        return formula_refuse(text, *at, "an unknown sign; see the manual's page on formulas");
    /* muparser allows no space between a function and its bracket. */
    while (letter == '(' && text->length > 0 && text->letters[text->length - 1] == ' ')
        text->length--;
    put(text, (char)(isspace(letter) ? ' ' : tolower(letter)), (*at)++);
    return true;
}

bool formula_spell(const char *typed, formula_text *text) {
    text->length = 0;
    text->fault = NULL;
    int at = 0;
    for (bool after_exponent = false; typed[at];) {
        const int start = text->length;
        const bool raised = is_raised(typed + at);
        if (!(raised ? take_exponent(typed, &at, text)
                     : take(signs, typed, &at, text) || take_plain(typed, &at, text)))
            return false;
        const int first = start < text->length ? start : text->length - 1;
        if (after_exponent && text->letters[first] == '^')
            return formula_refuse(text, text->origin[first],
                                  "a power of a superscript is ambiguous; add brackets");
        if (text->letters[first] != ' ') after_exponent = raised;
    }
    text->letters[text->length] = '\0';
    text->origin[text->length] = at;
    return true;
}
