/* Gives the program's options their values: texts, functions and arrays. */
#include "cli/options/per_solve.h"
#include "job.h"

#include <string.h>

static const char *form_of(option_type type) {
    switch (type) {
    case OPTION_FLAG:
        return "flag";
    case OPTION_INTEGER:
    case OPTION_REAL:
        return "number";
    case OPTION_CHOICE:
        return "choice";
    case OPTION_PATH:
        return "path";
    case OPTION_COUNTS:
    case OPTION_LENGTHS:
        return "extents";
    case OPTION_POINT:
    case OPTION_PER_AXIS:
        return "tuple";
    default:
        return option_is_list(type) ? "tuples" : "text";
    }
}

char *bhpy_list_options(const char *command) {
    modes_settings settings;
    settings_init_for(command, &settings);
    json_t *list = json_array();
    for (const option *entry = settings.common.options.table; entry->name; entry++)
        json_array_append_new(list,
                              json_pack("{s:s, s:s, s:s, s:s, s:b}", "name", entry->name, "form",
                                        form_of(entry->type), "argument",
                                        entry->argument ? entry->argument : "", "help", entry->help,
                                        "per_solve", option_is_per_solve(entry->name)));
    settings_free(&settings.common);
    return text_of_json(list);
}

bh_status bhpy_set(bhpy_job *job, const char *option, const char *text, bh_error *error) {
    IN_C_LOCALE;
    return options_set(&job->settings.common.options, option, text, error);
}

void bhpy_supply_function(bhpy_job *job, const char *option,
                          void (*on_grid)(const bh_grid *, double *, void *), void *context,
                          int is_smooth) {
    for (int n = 0; n < DATA + COEFFICIENTS; n++) {
        if (strcmp(option, n < DATA ? datum_option(n) : coefficient_option(n - DATA, false)) != 0)
            continue;
        job->functions[n] = (bh_function){.on_grid = on_grid, .context = context};
        job_formula(job, n)->supplied =
            is_smooth ? bh_smooth_function(&job->functions[n]) : job->functions[n];
    }
}

void bhpy_supply_grid(bhpy_job *job, const char *option, const double *values, int rank,
                      const int64_t *shape) {
    solve_settings *settings = &job->settings.common;
    held_array *held = &settings->data.load_array;
    for (int n = 0; n < COEFFICIENTS; n++)
        if (strcmp(option, coefficient_option(n, true)) == 0) held = &settings->plate.of[n].array;
    *held = (held_array){values, rank < MOST_DIMENSIONS ? rank : MOST_DIMENSIONS, {0}};
    memcpy(held->shape, shape, held->rank * sizeof *shape);
}

void bhpy_supply_nodes(bhpy_job *job, const char *option, const double *values) {
    user_data *data = &job->settings.common.data;
    *(strcmp(option, "initial") == 0 ? &data->nodal_start : &data->nodal_load) =
        (held_nodes){true, values};
}

void bhpy_forget_solve(bhpy_job *job) {
    solve_settings *settings = &job->settings.common;
    per_solve_forget(settings);
    json_array_clear(settings->texts);
    job->stage = NO_RESULT;
}
