/* The options of `biharm solve`, for any command that solves. */
#ifndef CLI_OPTIONS_SETTINGS_H
#define CLI_OPTIONS_SETTINGS_H

#include "cli/options/lines.h"
#include "cli/options/options.h"
#include "cli/problem/plate.h"
#include "cli/problem/sine.h"
#include "cli/problem/user_data.h"
#include "cli/report/export.h"

typedef enum { PRESET_DEFAULT, PRESET_PAPER } preset_kind;

typedef struct {
    option_set options; /* points into this struct, which therefore must not be copied */
    bh_options solver;
    int level, repeat;
    tuple cells, size, origin, grid, tension;
    line_request lines;
    double accuracy, most_dofs; /* NaN unless given */
    bool may_refine;            /* the command can pursue an accuracy */
    int default_halvings; /* of the default mesh's cells per side, for work that costs many solves
                           */
    bool may_float;       /* nothing need hold the plate */
    plate_request plate;
    problem_kind problem;
    preset_kind preset;
    user_data data;
    tuple_list probes, columns;
    bh_support *supports; /* the columns, for `solver` */
    export_request export;
    const char *boundary, *output, *config;
    json_t *texts; /* owns those of the values that came from a file */
    bool no_mesh_error, no_solution, json, quiet, help, version;
} solve_settings;

/* Fills in the defaults. Change them through `options`. */
void settings_init(solve_settings *settings);

/* Once all options are set: derives those left open, completes `solver`, and checks everything
 * that needs no other rank. Of the files it opens only the plate's grids, on which the mesh
 * depends; since that may fail on one rank alone, the ranks must agree on the status. */
bh_status settings_resolve(solve_settings *settings, bh_error *error);

/* Whether the plate's coefficients vary, or it has openings or uneven cells. For resolved settings.
 */
bool settings_vary(const solve_settings *settings);

void settings_free(solve_settings *settings);

#endif
