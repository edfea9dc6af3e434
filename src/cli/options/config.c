#include "cli/options/config.h"

#include "io/failure.h"
#include "io/text_file.h"

#include <ctype.h>
#include <ini.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    solve_settings *settings;
    option_set command_line;
    char *rest; /* of the text */
    int line, entries, line_of[MAX_OPTIONS];
    bh_status status;
    bh_error cause;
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
        else if (!quote && strchr("#;", *at) && (at == line || at[-1] == ' '))
            at[0] = at[1] = '\0';
    }
}

/* Hands inih one line at a time, without the indentation that it would take for a continuation. */
static char *next_line(char *buffer, int room, void *context) {
    config_parser *parser = context;
    char *line = parser->status == BH_OK ? strsep(&parser->rest, "\n") : NULL;
    if (!line) return NULL;
    parser->line++;
    char *copy = allocate_or_abort(strlen(line) + 2);
    memcpy(copy, line, strlen(line) + 1);
    text_make_plain(copy);
    cut_comment(copy);
    if (snprintf(buffer, room, "%s\n", copy + strspn(copy, " ")) >= room)
        parser->status =
            fail(&parser->cause, BH_BAD_INPUT,
                 "it is longer than %d bytes; give this option on the command line", room - 2);
    free(copy);
    return parser->status == BH_OK ? buffer : NULL;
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

/* Any way to give the mesh overrules all others. */
static bool is_overruled(const option_set *command_line, const char *name) {
    static const char *const ways[] = {"level", "cells", "dofs"};
    bool sets_mesh = false, mesh_is_given = false;
    for (size_t i = 0; i < sizeof ways / sizeof *ways; i++) {
        sets_mesh |= strcmp(name, ways[i]) == 0;
        mesh_is_given |= options_given(command_line, ways[i]);
    }
    return options_given(command_line, name) || (sets_mesh && mesh_is_given);
}

static bh_status take_entry(config_parser *parser, const char *key, const char *value,
                            bh_error *error) {
    option_set *set = &parser->settings->options;
    char name[64];
    normalize_key(key, name, sizeof name);
    const option *entry = options_find(set, name);
    const char *nearest = options_nearest(set, name);
    if (!entry && nearest)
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
    return options_set(set, name, keep_unquoted(parser->settings, value), error);
}

static int on_entry(void *context, const char *section, const char *key, const char *value) {
    (void)section;
    config_parser *parser = context;
    parser->entries++;
    parser->status = take_entry(parser, key, value ? value : "true", &parser->cause);
    return parser->status == BH_OK;
}

static bh_status parse(solve_settings *settings, char *text, bh_error *error) {
#ifdef INIH_HAS_SETTINGS
    ini_use_stack = ini_allow_realloc = ini_allow_inline_comments = false;
    ini_max_line = ini_initial_alloc = (int)strlen(text) + 8;
#endif
    settings->texts = json_array();
    config_parser parser = {.settings = settings, .command_line = settings->options, .rest = text};
    const int bad_line = ini_parse_stream(next_line, &parser, on_entry, &parser);
    if (parser.status != BH_OK)
        return fail(error, parser.status, "%.300s, line %d: %s", settings->config, parser.line,
                    parser.cause.message);
    if (bad_line == 0 && parser.entries == 0)
        return fail(error, BH_BAD_INPUT, "%.300s sets no option; check that it was saved",
                    settings->config);
    if (bad_line == 0) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "%.300s, line %d: write 'key = value' on one line, or start a comment with #",
                settings->config, bad_line);
}

bh_status config_read(solve_settings *settings, MPI_Comm comm, bh_error *error) {
    char *text = NULL;
    bh_status status = text_file_read(comm, settings->config, &text, error);
    if (status == BH_OK) status = parse(settings, text, error);
    free(text);
    return status;
}
