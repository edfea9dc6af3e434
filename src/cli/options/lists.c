#include "cli/options/lists.h"

#include "cli/options/option_types.h"
#include "io/failure.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_IN_RANGE = 99 };

static bool append_range(const char *from, const char *to, json_t *items) {
    int first, last;
    if (option_parse(OPTION_INTEGER, NULL, from, &first) ||
        option_parse(OPTION_INTEGER, NULL, to, &last) || first > last || last > MOST_IN_RANGE)
        return false;
    for (int number = first; number <= last; number++)
        json_append_if_new(items, json_sprintf("%d", number));
    return true;
}

static bool append_item(char *item, json_t *items) {
    char *dots = strstr(item, "..");
    if (dots) {
        *dots = '\0';
        return append_range(item, dots + 2, items);
    }
    item += strspn(item, " ");
    size_t length = strlen(item);
    while (length > 0 && item[length - 1] == ' ') item[--length] = '\0';
    json_append_if_new(items, json_text(item));
    return length > 0;
}

bh_status list_parse(const char *name, const char *text, json_t *items, bh_error *error) {
    char *copy = memcpy(allocate_or_abort(strlen(text) + 1), text, strlen(text) + 1), *rest = copy;
    bool sound = true;
    while (sound && rest) sound = append_item(strsep(&rest, ","), items);
    free(copy);
    if (sound) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "--%s takes values between commas, or a rising range of small numbers such as "
                "2..7, not '%.200s'",
                name, text);
}
