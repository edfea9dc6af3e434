/* An option's value as a list, such as "mvs,avs" or "2,4..7". */
#ifndef CLI_OPTIONS_LISTS_H
#define CLI_OPTIONS_LISTS_H

#include "biharm.h"
#include "io/json.h"

/* Appends the items to an array, as texts and each once. `name` is the option's, for messages. */
bh_status list_parse(const char *name, const char *text, json_t *items, bh_error *error);

#endif
