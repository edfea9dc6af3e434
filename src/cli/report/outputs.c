#include "cli/report/outputs.h"

#include "io/failure.h"
#include "io/h5_references.h"
#include "io/same_file.h"
#include "io/xdmf.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *role;    /* for messages */
    char name[PATH_MAX]; /* empty if the run has no such file */
    bool may_refer;      /* to other files, if it is HDF5 */
    const char *dataset; /* NULL if any may be read */
} used_file;

enum {
    CONFIG,
    LOAD_FILE,
    LOAD_GRID,
    MAPS,
    INITIAL = MAPS + COEFFICIENTS,
    OUTPUT,
    XDMF,
    EXPORT,
    FILES
};

static void set_name(used_file *file, const char *name) {
    snprintf(file->name, PATH_MAX, "%s", name ? name : "");
}

static bool cut_at_last_colon(char *name) {
    char *colon = strrchr(name, ':');
    if (colon) *colon = '\0';
    return colon != NULL;
}

/* These two split FILE:PART as each option's reader does. */
static void name_nodal_load(const user_data *data, used_file *nodal) {
    set_name(nodal, data->load_file);
    if (cut_at_last_colon(nodal->name)) nodal->dataset = strrchr(data->load_file, ':') + 1;
}

static void name_grid(const char *given, used_file *grid) {
    set_name(grid, given);
    while (given && access(grid->name, F_OK) != 0)
        if (!cut_at_last_colon(grid->name)) break;
}

static bool is_output(const char *path, void *name) {
    return is_same_file(path, name);
}

static bh_status check_pair(used_file *output, const used_file *other, bool may_replace,
                            bh_error *error) {
    if (!output->name[0] || !other->name[0]) return BH_OK;
    const bool is_same = is_same_file(output->name, other->name);
    if (is_same && may_replace) return BH_OK;
    if (is_same || (other->may_refer && access(output->name, F_OK) == 0 &&
                    h5_refers_to(other->name, other->dataset, is_output, output->name)))
        return fail(error, BH_BAD_INPUT,
                    "%s '%.300s' would replace %s%s '%.300s'; choose another name", output->role,
                    output->name, is_same ? "" : "a source of the values in ", other->role,
                    other->name);
    return BH_OK;
}

static bh_status check_all(const solve_settings *settings, bool with_xdmf, bh_error *error) {
    used_file files[FILES] = {
        [CONFIG] = {.role = "--config"},
        [LOAD_FILE] = {.role = "--load-file", .may_refer = true},
        [LOAD_GRID] = {.role = "--load-grid", .may_refer = true},
        [MAPS + RIGIDITY] = {.role = "--rigidity-grid", .may_refer = true},
        [MAPS + THICKNESS] = {.role = "--thickness-grid", .may_refer = true},
        [MAPS + FOUNDATION] = {.role = "--foundation-grid", .may_refer = true},
        [INITIAL] = {.role = "--initial", .may_refer = true, .dataset = "/solution/u"},
        [OUTPUT] = {.role = "--output"},
        [XDMF] = {.role = "--output's XDMF file"},
        [EXPORT] = {.role = "--export"},
    };
    set_name(&files[CONFIG], settings->config);
    name_nodal_load(&settings->data, &files[LOAD_FILE]);
    name_grid(settings->data.load_grid, &files[LOAD_GRID]);
    for (int n = 0; n < COEFFICIENTS; n++)
        name_grid(settings->plate.of[n].grid_name, &files[MAPS + n]);
    set_name(&files[INITIAL], settings->data.initial);
    set_name(&files[OUTPUT], settings->output);
    if (with_xdmf) xdmf_name(settings->output, files[XDMF].name);
    set_name(&files[EXPORT], settings->export.file);
    for (int output = OUTPUT; output < FILES; output++)
        for (int other = 0; other < output; other++)
            TRY(check_pair(&files[output], &files[other], output == OUTPUT && other == INITIAL,
                           error));
    return BH_OK;
}

bh_status outputs_check(const solve_settings *settings, bool with_xdmf, MPI_Comm comm,
                        bh_error *error) {
    int rank;
    MPI_Comm_rank(comm, &rank);
    return agree(comm, rank == 0 ? check_all(settings, with_xdmf, error) : BH_OK, error);
}
