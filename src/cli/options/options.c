#include "cli/options/options.h"

#include "cli/options/suggest.h"
#include "io/failure.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 28, LONGEST_NAME = 64 };

const option *options_find(const option_set *set, const char *name) {
    for (const option *entry = set->table; entry->name; entry++)
        if (strcmp(entry->name, name) == 0) return entry;
    return NULL;
}

static void *field_of(const option_set *set, const option *entry) {
    return (char *)set->values + entry->offset;
}

static json_t *value_of(const option_set *set, const option *entry) {
    return option_to_json(entry->type, entry->argument, field_of(set, entry));
}

const char *options_nearest(const option_set *set, const char *typed) {
    suggestion best = {.typed = typed + strspn(typed, "-")};
    for (const option *entry = set->table; entry->name; entry++)
        suggestion_offer(&best, entry->name);
    return best.nearest;
}

static bh_status refuse_unknown(const option_set *set, const char *typed, bh_error *error) {
    const char *nearest = options_nearest(set, typed);
    fail(error, BH_BAD_INPUT, "unknown %s '%.200s'; ", typed[0] == '-' ? "option" : "argument",
         typed);
    if (nearest)
        append_message(error, "did you mean --%s?", nearest);
    else
        append_message(error, "--help lists the options");
    return BH_BAD_INPUT;
}

bh_status options_set(option_set *set, const char *name, const char *text, bh_error *error) {
    const option *entry = options_find(set, name);
    if (!entry) return refuse_unknown(set, name, error);
    const char *expected = option_parse(entry->type, entry->argument, text, field_of(set, entry));
    if (expected)
        return fail(error, BH_BAD_INPUT, "--%s takes %s, not '%.200s'", name, expected, text);
    set->given[entry - set->table] = true;
    return BH_OK;
}

static bool has_dashes(const char *argument) {
    return strncmp(argument, "--", 2) == 0;
}

bh_status options_parse(option_set *set, int count, char *const *arguments, bh_error *error) {
    return options_parse_some(set, count, arguments, NULL, NULL, error);
}

bh_status options_parse_some(option_set *set, int count, char *const *arguments, char **rest,
                             int *rest_count, bh_error *error) {
    for (int i = 0; i < count; i++) {
        const char *argument = strcmp(arguments[i], "-h") == 0 ? "--help" : arguments[i];
        const int length = (int)strcspn(argument, "=");
        char typed[LONGEST_NAME];
        snprintf(typed, sizeof typed, "%.*s", length, argument);
        const option *entry = has_dashes(typed) ? options_find(set, typed + 2) : NULL;
        if (!entry && !rest) return refuse_unknown(set, typed, error);
        if (!entry) {
            rest[(*rest_count)++] = arguments[i];
            continue;
        }

        const char *text;
        if (argument[length] == '=')
            text = argument + length + 1;
        else if (!entry->argument)
            text = "true";
        else if (i + 1 < count && !has_dashes(arguments[i + 1]))
            text = arguments[++i];
        else
            return fail(error, BH_BAD_INPUT, "%s needs a value: %s %s", typed, typed,
                        entry->argument);
        TRY(options_set(set, entry->name, text, error));
    }
    return BH_OK;
}

bool options_given(const option_set *set, const char *name) {
    const option *entry = options_find(set, name);
    return entry && set->given[entry - set->table];
}

json_t *options_to_json(const option_set *set) {
    json_t *object = json_object();
    for (const option *entry = set->table; entry->name; entry++)
        json_object_set_new(object, entry->name, value_of(set, entry));
    return object;
}

static void print_default(const option_set *set, const option *entry) {
    json_t *value = value_of(set, entry);
    if (entry->default_text)
        printf(" [%s]", entry->default_text);
    else if (json_is_number(value))
        printf(" [%g]", json_number_value(value));
    else if (json_is_string(value))
        printf(" [%s]", json_string_value(value));
    json_decref(value);
}

void options_print_help(const option_set *set) {
    for (const option *entry = set->table; entry->name; entry++) {
        if (entry->heading) printf("\n%s:\n", entry->heading);
        int column = printf("  --%s %s", entry->name, entry->argument ? entry->argument : "");
        if (column >= HELP_COLUMN) {
            putchar('\n');
            column = 0;
        }
        printf("%*s%s", HELP_COLUMN - column, "", entry->help);
        print_default(set, entry);
        putchar('\n');
    }
}
