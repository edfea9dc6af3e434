#include "cli/commands/bench/settings.h"

#include "cli/options/equation.h"

#include <string.h>

#define FIELD(member) .offset = offsetof(bench_settings, member)

static const option own[] = {
    {"kernel", "LIST", OPTION_TEXT, FIELD(kernel), "of operator, smoother, vcycle and solve",
     .default_text = "all", .heading = "Cases; a list is such as 3,5 or 2..7"},
    {"dim", "LIST", OPTION_TEXT, FIELD(dim), "dimensions", .default_text = "2,3"},
    {"degree", "LIST", OPTION_TEXT, FIELD(degree), "polynomial degrees", .default_text = "2..7"},
    {"dofs", "LIST", OPTION_TEXT, FIELD(dofs), "meshes of about these sizes, such as 1e5,1e6",
     .default_text = "suits the machine"},
    {"level", "LIST", OPTION_TEXT, FIELD(level), "or meshes of 2^L cells per side"},
    {"precision", "LIST", OPTION_TEXT, FIELD(precision), "of mixed and double",
     .default_text = "mixed"},
    {"smoother", "LIST", OPTION_TEXT, FIELD(smoother), "of mvs, avs and avs-atomic",
     .default_text = "a step of each; else mvs"},
    {"equation", "LIST", OPTION_TEXT, FIELD(equation), "of biharmonic and poisson",
     .default_text = "biharmonic"},
    {"local-solver", "LIST", OPTION_TEXT, FIELD(local_solver), "of fdm-corrected, fdm and exact",
     .default_text = "fdm-corrected"},
    {"repeats", "N", OPTION_INTEGER, FIELD(repeats), "report the median of N times"},
    {0},
};

_Static_assert(offsetof(bench_settings, common) == 0, "the offsets of solve's options must hold");

static bool is_inherited(const char *name) {
    static const char *const for_one_solve[] = {"repeat", "initial", "no-solution", "export",
                                                "export-grid"};
    for (size_t i = 0; i < sizeof for_one_solve / sizeof *for_one_solve; i++)
        if (strcmp(name, for_one_solve[i]) == 0) return false;
    return !options_find(&(option_set){.table = own}, name);
}

void bench_settings_init(bench_settings *settings) {
    *settings = (bench_settings){.repeats = 3};
    settings_init(&settings->common);
    option *next = settings->table;
    for (const option *entry = own; entry->name; entry++) *next++ = *entry;
    const char *heading = NULL;
    for (const option *entry = settings->common.options.table; entry->name; entry++) {
        if (entry->heading) heading = entry->heading;
        if (!is_inherited(entry->name)) continue;
        *next = *entry;
        next++->heading = heading;
        heading = NULL;
    }
    settings->common.options.table = settings->table;
}

static tuple_list copy_of(const tuple_list *list) {
    tuple_list copy = {0};
    for (int i = 0; i < list->count; i++) tuple_list_append(&copy, list->items[i]);
    return copy;
}

void bench_settings_share(const bench_settings *settings, bool is_plate, solve_settings *copy) {
    const solve_settings *common = &settings->common;
    for (const option *entry = copy->options.table; entry->name; entry++) {
        if (!is_inherited(entry->name) || !options_given(&common->options, entry->name)) continue;
        if (!is_plate && option_is_for_plates_only(entry->name)) continue;
        void *field = (char *)copy + entry->offset;
        memcpy(field, (const char *)common + entry->offset, option_field_size(entry->type));
        if (option_is_list(entry->type)) *(tuple_list *)field = copy_of(field);
        copy->options.given[entry - copy->options.table] = true;
    }
}
