/* A table of options, bound to a struct, drives parsing, help and the record of a run. */
#ifndef CLI_OPTIONS_OPTIONS_H
#define CLI_OPTIONS_OPTIONS_H

#include "biharm.h"
#include "cli/options/option_types.h"

enum { MAX_OPTIONS = 128 };

typedef struct {
    const char *name;     /* without dashes; NULL ends the table */
    const char *argument; /* for the help; NULL for a flag; for a choice, its words between bars */
    option_type type;
    size_t offset; /* of the field in the struct */
    const char *help;
    const char *default_text; /* for the help, where the field's first value does not tell */
    const char *heading;      /* starts a section of the help */
} option;

typedef struct {
    const option *table;
    void *values;
    bool given[MAX_OPTIONS];
} option_set;

/* NULL for a name that is no option. */
const option *options_find(const option_set *set, const char *name);

/* The option that a wrong name was probably meant to be, or NULL. */
const char *options_nearest(const option_set *set, const char *typed);

/* Sets one option from its text, which must outlive the values, and marks it as given. */
bh_status options_set(option_set *set, const char *name, const char *text, bh_error *error);

/* Takes "--name value", "--name=value" and "--flag". The last of repeated values wins. */
bh_status options_parse(option_set *set, int count, char *const *arguments, bh_error *error);

/* The same, but other words go to `rest`, which has room for all, and *rest_count counts them. */
bh_status options_parse_some(option_set *set, int count, char *const *arguments, char **rest,
                             int *rest_count, bh_error *error);

bool options_given(const option_set *set, const char *name);

/* Every option's value under its name. */
json_t *options_to_json(const option_set *set);

/* Shows the set's present values as the defaults. */
void options_print_help(const option_set *set);

#endif
