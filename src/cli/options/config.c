#include "cli/options/config.h"

#include "io/failure.h"
#include "io/text_file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    solve_settings *settings;
    option_set command_line;
    int line, entries, line_of[MAX_OPTIONS];
} config_parser;

/* A comment starts at # or ; after a space, unless that is in quotes. */
static void cut_comment(char *line) {
    char quote = '\0';
    for (char *at = line; *at; at++) {
        const bool starts_word = at == line || strchr(" =", at[-1]);
        if (*at == quote)
            quote = '\0';
        else if (!quote && starts_word && strchr("\"'", *at))
            quote = *at;
        else if (!quote && strchr("#;", *at) && (at == line || at[-1] == ' ')) {
            *at = '\0';
            return;
        }
    }
}

static char *trim(char *text) {
    while (isspace((unsigned char)*text)) text++;
    char *end = text + strlen(text);
    while (end > text && isspace((unsigned char)end[-1])) end--;
    *end = '\0';
    return text;
}

static void normalize_key(const char *key, char *name, size_t room) {
    snprintf(name, room, "%s", key + strspn(key, "-"));
    for (; *name; name++) *name = (char)(strchr("_ ", *name) ? '-' : tolower((unsigned char)*name));
}

static const char *keep_unquoted(solve_settings *settings, const char *value) {
    const size_t length = strlen(value);
    const size_t quoted = length >= 2 && strchr("\"'", value[0]) && value[length - 1] == value[0];
    json_t *text = json_stringn_nocheck(value + quoted, length - 2 * quoted);
    json_array_append_new(settings->texts, text);
    return json_string_value(text);
}

/* One way to give a thing on the command line overrules its rivals in the file. */
static bool is_overruled(const option_set *command_line, const char *name) {
    static const char *const rivals[][2] = {{"level", "cells"},
                                            {"level", "dofs"},
                                            {"cells", "dofs"},
                                            {"rigidity", "rigidity-grid"},
                                            {"rigidity", "young"},
                                            {"rigidity", "thickness"},
                                            {"rigidity", "thickness-grid"},
                                            {"rigidity-grid", "young"},
                                            {"rigidity-grid", "thickness"},
                                            {"rigidity-grid", "thickness-grid"},
                                            {"thickness", "thickness-grid"},
                                            {"foundation", "foundation-grid"}};
    for (size_t i = 0; i < sizeof rivals / sizeof *rivals; i++)
        for (int side = 0; side < 2; side++)
            if (strcmp(name, rivals[i][side]) == 0 && options_given(command_line, rivals[i][!side]))
                return true;
    const bool counts_cells = strcmp(name, "level") == 0 || strcmp(name, "cells") == 0;
    return options_given(command_line, name) ||
           (counts_cells && options_given(command_line, "breaks-x") &&
            options_given(command_line, "breaks-y"));
}

static bh_status take_entry(config_parser *parser, const char *key, char *value, bh_error *error) {
    option_set *set = &parser->settings->options;
    char name[64];
    normalize_key(key, name, sizeof name);
    const option *entry = options_find(set, name);
    const char *nearest = entry ? NULL : options_nearest(set, name);
    if (nearest)
        return fail(error, BH_BAD_INPUT, "unknown key '%.200s'; did you mean '%s'?", key, nearest);
    if (!entry)
        return fail(error, BH_BAD_INPUT,
                    "unknown key '%.200s'; the keys are the options that --help lists", key);
    if (!strcmp(name, "config") || !strcmp(name, "help") || !strcmp(name, "version"))
        return fail(error, BH_BAD_INPUT, "'%s' works only on the command line; remove it", name);

    int *earlier = &parser->line_of[entry - set->table];
    if (*earlier && !option_is_list(entry->type))
        return fail(error, BH_BAD_INPUT, "'%s' was set on line %d already; keep one of the two",
                    name, *earlier);
    *earlier = parser->line;
    if (is_overruled(&parser->command_line, name)) return BH_OK;
    /* A multiplication sign is the x of 6x4, but not in a formula. */
    if (!entry->argument || strcmp(entry->argument, "EXPR") != 0) text_undo_typography(value);
    return options_set(set, name, keep_unquoted(parser->settings, value), error);
}

static bh_status take_line(config_parser *parser, char *line, bh_error *error) {
    text_make_plain(line);
    line = trim(line);
    cut_comment(line);
    if (!*line) return BH_OK;
    /* A section's heading means nothing, but an entry behind it must not be lost. */
    const char *after_heading = *line == '[' ? strchr(line, ']') : NULL;
    if (after_heading && after_heading[strcspn(after_heading, "=#;")] != '=') return BH_OK;
    char *separator = strpbrk(line, "=:");
    if (*line == '[' || !separator)
        return fail(error, BH_BAD_INPUT,
                    "write 'key = value' on one line, or start a comment with #");
    *separator = '\0';
    parser->entries++;
    return take_entry(parser, trim(line), trim(separator + 1), error);
}

bh_status config_parse(solve_settings *settings, char *text, bh_error *error) {
    if (!settings->texts) settings->texts = json_array();
    config_parser parser = {.settings = settings, .command_line = settings->options};
    for (parser.line = 1; text; parser.line++) {
        bh_error cause;
        const bh_status status = take_line(&parser, strsep(&text, "\n"), &cause);
        if (status != BH_OK)
            return fail(error, status, "%.300s, line %d: %s", settings->config, parser.line,
                        cause.message);
    }
    if (parser.entries > 0) return BH_OK;
    return fail(error, BH_BAD_INPUT, "%.300s sets no option; check that it was saved",
                settings->config);
}

bh_status config_read(solve_settings *settings, MPI_Comm comm, bh_error *error) {
    char *text = NULL;
    bh_status status = text_file_read(comm, settings->config, &text, error);
    if (status == BH_OK) status = config_parse(settings, text, error);
    free(text);
    return status;
}
