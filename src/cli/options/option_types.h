/* The kinds of value that an option can take. They check form; ranges are the solver's matter. */
#ifndef CLI_OPTIONS_OPTION_TYPES_H
#define CLI_OPTIONS_OPTION_TYPES_H

#include "io/json.h"

#include <stdbool.h>

enum { LONGEST_TUPLE = 7 };

/* The coordinates of one or two points, and for a load its size. */
typedef struct {
    int count;
    double entry[LONGEST_TUPLE];
} tuple;

typedef struct {
    int count, room;
    tuple *items; /* for the owner to free */
} tuple_list;

typedef struct {
    double number;       /* NaN for none */
    const char *formula; /* if it is not NULL, it overrules the number */
} number_or_formula;

void tuple_list_append(tuple_list *list, tuple item);

/* Beside each, the C type of its field. */
typedef enum {
    OPTION_FLAG,     /* bool */
    OPTION_INTEGER,  /* int; negative for none */
    OPTION_REAL,     /* double; NaN for none */
    OPTION_FORMULA,  /* number_or_formula */
    OPTION_CHOICE,   /* int or enum: a position in `words`, such as "mixed|double" */
    OPTION_PATH,     /* const char *; NULL for none */
    OPTION_TEXT,     /* the same */
    OPTION_COUNTS,   /* tuple, from 96x64 */
    OPTION_LENGTHS,  /* tuple, from 2x0.5 */
    OPTION_POINT,    /* tuple, from 0.5,0.25 */
    OPTION_PER_AXIS, /* the same, or one number for all directions */
    OPTION_POINTS,   /* tuple_list, to which each 0.5,0.25 adds */
    OPTION_FORCES,   /* the same, with one more number */
    OPTION_SHAPES    /* the same, with the numbers that `words` names */
} option_type;

static inline bool option_is_list(option_type type) {
    return type == OPTION_POINTS || type == OPTION_FORCES || type == OPTION_SHAPES;
}

size_t option_field_size(option_type type);

/* Returns NULL, or else what the text should have been, such as "a finite number". */
const char *option_parse(option_type type, const char *words, const char *text, void *field);

/* Numbers between commas or spaces, for the caller to free. NULL if that is not what the text is.
 */
double *option_parse_numbers(const char *text, int64_t *count);

json_t *option_to_json(option_type type, const char *words, const void *field);

#endif
