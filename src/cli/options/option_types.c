#include "cli/options/option_types.h"

#include "io/failure.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { LONGEST_NUMBER = 128 };

/* Reads from a copy, since strtod() would take the start of "0x1" for a hexadecimal number. */
static bool read_number(const char *text, size_t length, double *number) {
    char copy[LONGEST_NUMBER], *end;
    if (length >= sizeof copy || strspn(text, "0123456789+-.eE ") < length) return false;
    snprintf(copy, sizeof copy, "%.*s", (int)length, text);
    *number = strtod(copy, &end);
    return end != copy && end[strspn(end, " ")] == '\0' && isfinite(*number);
}

static bool is_whole(double number, double least) {
    return number >= least && number <= INT_MAX && number == floor(number);
}

static bool read_tuple(const char *text, const char *separators, int least, int most,
                       tuple *result) {
    for (result->count = 0; result->count < most;) {
        const size_t length = strcspn(text, separators);
        if (!read_number(text, length, &result->entry[result->count++])) return false;
        if (text[length] == '\0') return result->count >= least;
        text += length + 1;
    }
    return false;
}

/* Stores only counts that an integer can hold. */
static bool read_counts(const char *text, tuple *result) {
    tuple counts = {0};
    if (!read_tuple(text, "xX", 2, 3, &counts)) return false;
    for (int i = 0; i < counts.count; i++)
        if (!is_whole(counts.entry[i], 1)) return false;
    *result = counts;
    return true;
}

/* The word at a position in "one|two|three", or NULL. It ends at the next bar. */
static const char *word_at(const char *words, int position) {
    for (; words && position > 0; position--) {
        const char *bar = strchr(words, '|');
        words = bar ? bar + 1 : NULL;
    }
    return words;
}

static bool read_choice(const char *text, const char *words, int *position) {
    const char *word;
    for (*position = 0; (word = word_at(words, *position)); ++*position)
        if (strcspn(word, "|") == strlen(text) && strncasecmp(word, text, strlen(text)) == 0)
            return true;
    return false;
}

void tuple_list_append(tuple_list *list, tuple item) {
    if (list->count == list->room) {
        list->room = 2 * list->room + 4;
        tuple *items = allocate_or_abort((size_t)list->room * sizeof *items);
        for (int i = 0; i < list->count; i++) items[i] = list->items[i];
        free(list->items);
        list->items = items;
    }
    list->items[list->count++] = item;
}

static bool read_integer(const char *text, int *result) {
    double number;
    if (!read_number(text, strlen(text), &number) || !is_whole(number, 0)) return false;
    *result = (int)number;
    return true;
}

static bool append_tuple(const char *text, int least, int most, tuple_list *list) {
    tuple item = {0};
    if (!read_tuple(text, ",", least, most, &item)) return false;
    tuple_list_append(list, item);
    return true;
}

static const char *parse_flag(const char *text, bool *result) {
    int position;
    if (!read_choice(text, "false|true|no|yes|off|on|0|1", &position))
        return "no value, or true or false";
    *result = position % 2;
    return NULL;
}

static const char *parse_formula(const char *text, number_or_formula *result) {
    result->formula = read_number(text, strlen(text), &result->number) ? NULL : text;
    return text[strspn(text, " ")] ? NULL : "a finite number or a formula";
}

double *option_parse_numbers(const char *text, int64_t *count) {
    double *numbers = allocate_or_abort((strlen(text) / 2 + 1) * sizeof *numbers);
    const char *separator = strchr(text, ',') ? "," : " \n";
    for (*count = 0;; text++) {
        text += strspn(text, " \n");
        const size_t length = strcspn(text, separator);
        if (!read_number(text, length, &numbers[(*count)++])) break;
        text += length;
        if (text[strspn(text, " \n")] == '\0') return numbers;
    }
    free(numbers);
    return NULL;
}

size_t option_field_size(option_type type) {
    switch (type) {
    case OPTION_FLAG:
        return sizeof(bool);
    case OPTION_INTEGER:
    case OPTION_CHOICE:
        return sizeof(int);
    case OPTION_REAL:
        return sizeof(double);
    case OPTION_FORMULA:
        return sizeof(number_or_formula);
    case OPTION_PATH:
    case OPTION_TEXT:
        return sizeof(const char *);
    default:
        return option_is_list(type) ? sizeof(tuple_list) : sizeof(tuple);
    }
}

const char *option_parse(option_type type, const char *words, const char *text, void *field) {
    const char *const point = "two or three coordinates, such as 0.5,0.25";
    switch (type) {
    case OPTION_FLAG:
        return parse_flag(text, field);
    case OPTION_INTEGER:
        return read_integer(text, field) ? NULL : "a whole number from 0 to 2147483647";
    case OPTION_REAL:
        return read_number(text, strlen(text), field) ? NULL : "a finite number";
    case OPTION_FORMULA:
        return parse_formula(text, field);
    case OPTION_CHOICE:
        return read_choice(text, words, field) ? NULL : words;
    case OPTION_PATH:
        *(const char **)field = text;
        return *text ? NULL : "the name of a file";
    case OPTION_TEXT:
        *(const char **)field = text;
        return text[strspn(text, " ")] ? NULL : words;
    case OPTION_FORCES:
        if (append_tuple(text, 3, 4, field)) return NULL;
        return "the coordinates and the force, such as 0.5,0.25,1";
    case OPTION_COUNTS:
        if (read_counts(text, field)) return NULL;
        return "two or three counts from 1 to 2147483647, such as 4x2 or 4x2x1";
    case OPTION_LENGTHS:
        return read_tuple(text, "xX", 2, 3, field) ? NULL : "two or three lengths, such as 2x0.5";
    case OPTION_POINT:
        return read_tuple(text, ",", 2, 3, field) ? NULL : point;
    case OPTION_PER_AXIS:
        return read_tuple(text, ",", 1, 3, field) ? NULL : "a finite number, or one per direction";
    case OPTION_POINTS:
        return append_tuple(text, 2, 3, field) ? NULL : point;
    case OPTION_SHAPES:
        return append_tuple(text, 1, LONGEST_TUPLE, field) ? NULL : words;
    }
    abort();
}

static json_t *counts_to_json(const tuple *counts) {
    int64_t whole[3] = {0};
    for (int i = 0; i < counts->count; i++) whole[i] = (int64_t)counts->entry[i];
    return counts->count > 0 ? json_integers(whole, counts->count) : json_null();
}

static json_t *tuple_to_json(const tuple *numbers) {
    return json_numbers(numbers->entry, numbers->count);
}

static json_t *points_to_json(const tuple_list *points) {
    json_t *array = json_array();
    for (int i = 0; i < points->count; i++)
        json_array_append_new(array, tuple_to_json(&points->items[i]));
    return array;
}

static json_t *word_to_json(const char *word) {
    return word ? json_stringn(word, strcspn(word, "|")) : json_null();
}

static json_t *formula_to_json(const number_or_formula *value) {
    return value->formula ? json_text(value->formula) : json_number(value->number);
}

json_t *option_to_json(option_type type, const char *words, const void *field) {
    switch (type) {
    case OPTION_FLAG:
        return json_boolean(*(const bool *)field);
    case OPTION_INTEGER:
        return *(const int *)field < 0 ? json_null() : json_integer(*(const int *)field);
    case OPTION_REAL:
        return json_number(*(const double *)field);
    case OPTION_FORMULA:
        return formula_to_json(field);
    case OPTION_CHOICE:
        return word_to_json(word_at(words, *(const int *)field));
    case OPTION_PATH:
    case OPTION_TEXT:
        return json_text(*(const char *const *)field);
    case OPTION_COUNTS:
        return counts_to_json(field);
    case OPTION_PER_AXIS:
        if (((const tuple *)field)->count > 1) return tuple_to_json(field);
        return json_number(((const tuple *)field)->entry[0]);
    case OPTION_LENGTHS:
    case OPTION_POINT:
        return tuple_to_json(field);
    case OPTION_POINTS:
    case OPTION_FORCES:
    case OPTION_SHAPES:
        return ((const tuple_list *)field)->count ? points_to_json(field) : json_null();
    }
    abort();
}
