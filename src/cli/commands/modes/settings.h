/* The options of `biharm modes` and `biharm buckle`: some of `solve`, and a few of their own. */
#ifndef CLI_COMMANDS_MODES_SETTINGS_H
#define CLI_COMMANDS_MODES_SETTINGS_H

#include "cli/options/settings.h"

typedef struct {
    solve_settings common; /* its `options` are those of this whole struct */
    bool buckles;
    int count;
    double mass, density; /* the one that does not count is NaN, once resolved */
    tuple compression;
    option table[MAX_OPTIONS];
} modes_settings;

/* Fills in the defaults. Free `common` afterwards. */
void modes_settings_init(modes_settings *settings, bool buckles);

bh_status modes_settings_resolve(modes_settings *settings, bh_error *error);

#endif
