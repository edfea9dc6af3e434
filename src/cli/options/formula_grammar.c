/* muparser gives a value without complaint for an assignment, a list and a chain of comparisons,
 * folds constants in && and || through int, and multiplies brackets out. */
#include "cli/options/formula_text.h"

#include "io/failure.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* What is between a pair of brackets, or the whole formula. */
typedef struct {
    int start;
    bool is_call, is_sum;
    int open_choices; /* each ? that awaits its : */
    int comparison;   /* the place of the last in the present chain; 0 for none */
    char direction;   /* its first letter */
} group;

typedef struct {
    formula_text *text;
    int at;
    bool wants_value;
    group *whole, *inner;
} reader;

static bool refuse(reader *it, const char *fault) {
    return formula_refuse(it->text, it->text->origin[it->at], fault);
}

static int number_length(const char *start) {
    const char *end = start + strspn(start, "0123456789.");
    if (*end != 'e') return (int)(end - start);
    const char *digits = end + 1 + (end[1] == '+' || end[1] == '-');
    return (int)((isdigit((unsigned char)*digits) ? digits + strspn(digits, "0123456789") : end) -
                 start);
}

static bool open_group(reader *it, bool is_call) {
    *++it->inner = (group){.start = it->at++, .is_call = is_call};
    return true;
}

static bool read_value(reader *it) {
    const char *letters = it->text->letters, first = letters[it->at];
    if (first == '(') return open_group(it, false);
    if (first == '+' || first == '-') {
        it->at++;
        return true;
    }
    if (first == '\0') return refuse(it, "the formula ends too soon");
    if (isalpha((unsigned char)first)) {
        while (isalnum((unsigned char)letters[it->at])) it->at++;
        if (letters[it->at] == '(') return open_group(it, true);
    } else if (isdigit((unsigned char)first) || first == '.') {
        it->at += number_length(letters + it->at);
    } else {
        return refuse(it, first == ')' ? "a value is missing before the bracket"
                                       : "an operator where a value belongs");
    }
    it->wants_value = false;
    return true;
}

/* Multiplied out, (0.7 - x) / 3 is not zero at 0.7. A call of the identity prevents that. */
static void keep_together(reader *it, int start) {
    formula_text *text = it->text;
    const char *next = text->letters + it->at;
    if (text->length == LONGEST_FORMULA || next[strspn(next, " ")] == '^') return;
    const size_t moved = (size_t)(++text->length - start);
    memmove(text->letters + start + 1, text->letters + start, moved);
    memmove(text->origin + start + 1, text->origin + start, moved * sizeof *text->origin);
    text->letters[start] = '_';
    it->at++;
}

static bool close_group(reader *it) {
    if (it->inner == it->whole) return refuse(it, "this bracket closes none");
    const group *closed = it->inner--;
    it->at++;
    if (closed->is_sum && !closed->is_call) keep_together(it, closed->start);
    return true;
}

static bool read_comparison(reader *it) {
    char *letters = it->text->letters;
    const char direction = letters[it->at];
    const bool is_order = direction == '<' || direction == '>';
    if (!is_order && letters[it->at + 1] != '=')
        return refuse(it, direction == '=' ? "give the formula alone, and compare with =="
                                           : "there is no factorial, and ! belongs in !=");
    group *inner = it->inner;
    if (inner->comparison) {
        if (!is_order || direction != inner->direction)
            return refuse(it, "only a chain in one direction, such as a < b <= c, is clear; join "
                              "the comparisons as in a == b && b < c, or add brackets");
        letters[inner->comparison] = direction == '<' ? '{' : '}';
        letters[it->at] = direction == '<' ? '#' : '%';
    }
    inner->comparison = it->at;
    inner->direction = direction;
    it->at += 1 + (letters[it->at + 1] == '=');
    return true;
}

/* Reads one of those that end a chain of comparisons. */
static bool read_separator(reader *it) {
    char *sign = it->text->letters + it->at;
    group *inner = it->inner;
    if (*sign == ',' && !inner->is_call)
        return refuse(it, "a comma outside a function; decimals take a point");
    if (*sign == ',' && isdigit((unsigned char)sign[-1]) && sign[1] == '0' &&
        isdigit((unsigned char)sign[2]))
        return refuse(it, "a comma within a number; decimals take a point, and thousands no mark");
    inner->open_choices += (*sign == '?') - (*sign == ':');
    if (inner->open_choices < 0) return refuse(it, "this : follows no ?; write a ? b : c");
    if (*sign == '&' || *sign == '|') {
        if (sign[1] != *sign) return refuse(it, "write && for and, || for or, and abs() for bars");
        sign[0] = '$';
        it->at++;
    }
    inner->comparison = 0;
    it->at++;
    return true;
}

static bool read_operator(reader *it) {
    const char sign = it->text->letters[it->at];
    if (strchr("),", sign) && it->inner->open_choices > 0)
        return refuse(it, "a ? lacks its :; write a ? b : c");
    if (sign == '\0') return it->inner == it->whole || refuse(it, "a bracket is not closed");
    if (sign == ')') return close_group(it);
    it->wants_value = true;
    if (strchr("<>=!", sign)) return read_comparison(it);
    if (strchr(",?:&|", sign)) return read_separator(it);
    if (!strchr("+-*/^", sign)) return refuse(it, "an operator such as * is missing");
    it->inner->is_sum |= sign == '+' || sign == '-';
    it->at++;
    return true;
}

bool formula_arrange(formula_text *text) {
    group *groups = allocate_or_abort((text->length + 1) * sizeof *groups);
    groups[0] = (group){0};
    reader it = {.text = text, .wants_value = true, .whole = groups, .inner = groups};
    bool sound = true;
    for (bool ended = false; sound && !ended;) {
        it.at += (int)strspn(text->letters + it.at, " ");
        ended = it.at == text->length;
        sound = it.wants_value ? read_value(&it) : read_operator(&it);
    }
    free(groups);
    return sound;
}
