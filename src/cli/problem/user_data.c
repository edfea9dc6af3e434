#include "cli/problem/user_data.h"

#include "cli/options/boundary.h"
#include "io/failure.h"
#include "io/h5_input.h"
#include "io/json.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct findings {
    bh_grid_file *grid; /* stays open from its first use, since a table is slow to read */
    bh_error nodal_doubt;
    double doubt[DATA]; /* of the formulas' integrals */
};

static const struct {
    const char *option;
    bool on_boundary;
    bh_datum datum;
} kinds[DATA] = {
    [DATUM_LOAD] = {"load", false, BH_DATUM_LOAD},
    [DATUM_VALUE] = {"value", true, BH_DATUM_VALUE},
    [DATUM_SLOPE] = {"slope", true, BH_DATUM_SLOPE},
    [DATUM_CURVATURE] = {"curvature", true, BH_DATUM_CURVATURE},
    [DATUM_EDGE_FORCE] = {"edge-force", true, BH_DATUM_EDGE_FORCE},
    [DATUM_EDGE_MOMENT] = {"edge-moment", true, BH_DATUM_EDGE_MOMENT},
    [DATUM_EXACT] = {.option = "exact"},
};

const char *datum_option(int which) {
    return kinds[which].option;
}

static bh_status check_faces(const user_data *data, const bh_options *options, bh_error *error) {
    if (data->function[DATUM_VALUE].text && !boundary_has(options, BH_CLAMPED) &&
        !boundary_has(options, BH_SUPPORTED))
        return fail(error, BH_BAD_INPUT,
                    "--value is for clamped and supported faces, and none is; see --boundary");
    if (data->function[DATUM_SLOPE].text && !boundary_has(options, BH_CLAMPED))
        return fail(error, BH_BAD_INPUT,
                    "--slope is for clamped faces, and none is; see --boundary and --curvature");
    if (data->function[DATUM_CURVATURE].text && !boundary_has(options, BH_SUPPORTED))
        return fail(error, BH_BAD_INPUT,
                    "--curvature is for supported faces, and none is; see --boundary and --slope");
    if (data->function[DATUM_EDGE_FORCE].text && !boundary_has(options, BH_FREE))
        return fail(error, BH_BAD_INPUT,
                    "--edge-force is for free edges, and none is; see --boundary and --line-load");
    if (data->function[DATUM_EDGE_MOMENT].text && !boundary_has(options, BH_FREE) &&
        !boundary_has(options, BH_SUPPORTED))
        return fail(error, BH_BAD_INPUT,
                    "--edge-moment is for free and supported edges, and none is; see --boundary");
    return BH_OK;
}

bh_status user_data_compile(user_data *data, const bh_options *options, bh_error *error) {
    TRY(check_faces(data, options, error));
    if (!data->found) {
        data->found = allocate_or_abort(sizeof *data->found);
        *data->found = (struct findings){0};
    }
    TRY(shapes_check(&data->shapes, options, error));
    const char *colon = data->load_file ? strrchr(data->load_file, ':') : NULL;
    if (data->load_file && !data->nodal_load.is_held && (!colon || !colon[1]))
        return fail(error, BH_BAD_INPUT,
                    "--load-file takes FILE:DATASET, such as load.h5:/f, not '%.200s'",
                    data->load_file);
    for (int n = 0; n < DATA; n++)
        if (data->function[n].text)
            TRY(expression_compile(&data->function[n], kinds[n].option, options->dim,
                                   kinds[n].on_boundary, error));
    return BH_OK;
}

static h5_input load_input(const user_data *data, MPI_Comm comm, const bh_options *options,
                           char file[PATH_MAX]) {
    const char *colon = strrchr(data->load_file, ':');
    snprintf(file, PATH_MAX, "%.*s", (int)(colon - data->load_file), data->load_file);
    return (h5_input){comm, file, colon + 1, options, &data->found->nodal_doubt};
}

static h5_input initial_input(const user_data *data, MPI_Comm comm, const bh_options *options) {
    return (h5_input){comm, data->initial, "/solution/u", options, NULL};
}

const bh_registration *user_data_registration(const user_data *data) {
    static const bh_registration pixels = BH_PIXELS, nodes = BH_NODES;
    if (data->registration == REGISTRATION_AUTO) return NULL;
    return data->registration == REGISTRATION_NODE ? &nodes : &pixels;
}

static bh_status open_grid(const user_data *data, MPI_Comm comm, const bh_options *options,
                           bh_error *error) {
    bh_status status = BH_OK;
    if (!data->found->grid)
        status = grid_open(data->load_grid, &data->load_array, options,
                           user_data_registration(data), &data->found->grid, error);
    return agree(comm, status, error);
}

bh_status user_data_check_files(const user_data *data, MPI_Comm comm, const bh_options *options,
                                bh_error *error) {
    if (data->load_grid) TRY(open_grid(data, comm, options, error));
    if (data->load_file && !data->nodal_load.is_held) {
        char file[PATH_MAX];
        const h5_input load = load_input(data, comm, options, file);
        TRY(h5_input_check(&load, error));
    }
    const h5_input initial = initial_input(data, comm, options);
    return data->initial && !data->nodal_start.is_held ? h5_input_check(&initial, error) : BH_OK;
}

bh_status user_data_grid(const user_data *data, MPI_Comm comm, const bh_options *options,
                         const bh_grid_file **grid, bh_error *error) {
    TRY(open_grid(data, comm, options, error));
    *grid = data->found->grid;
    return BH_OK;
}

static bh_status pass_values(h5_input input,
                             bh_status (*take)(bh_solver *, const double *, bh_error *),
                             bh_solver *solver, bh_error *error) {
    double *values = NULL;
    bh_status status = h5_input_read(&input, solver, &values, error);
    if (status == BH_OK) status = take(solver, values, error);
    free(values);
    return status;
}

/* A load that varies in one direction at most is a product, whose other factors are 1. */
static bh_status add_formula(const expression *formula, bh_datum datum, bh_solver *solver,
                             double *doubt, bh_error *error) {
    const bool *uses = formula->uses;
    if (datum != BH_DATUM_LOAD || uses[0] + uses[1] + uses[2] > 1)
        return bh_add_function(solver, datum, expression_function(formula), doubt, error);
    bh_function factors[3] = {{0}};
    factors[uses[1] + 2 * uses[2]] = expression_function(formula);
    return bh_add_separable_load(solver, 1, factors, doubt, error);
}

static bh_status add_point_loads(const tuple_list *list, int dim, bh_solver *solver,
                                 bh_error *error) {
    if (list->count == 0) return BH_OK;
    bh_point_load *loads = allocate_or_abort((size_t)list->count * sizeof *loads);
    for (int i = 0; i < list->count; i++) {
        loads[i] = (bh_point_load){.force = list->items[i].entry[dim]};
        memcpy(loads[i].point, list->items[i].entry, (size_t)dim * sizeof(double));
    }
    const bh_status status = bh_add_point_loads(solver, list->count, loads, error);
    free(loads);
    return status;
}

bh_status user_data_add(const user_data *data, MPI_Comm comm, const bh_options *options,
                        bh_solver *solver, bh_error *error) {
    /* The boundary comes first: it is quick, and so are its errors then. */
    for (int n = DATUM_EDGE_MOMENT; n >= 0; n--)
        if (data->function[n].text)
            TRY(add_formula(&data->function[n], kinds[n].datum, solver, &data->found->doubt[n],
                            error));
    TRY(add_point_loads(&data->point_loads, options->dim, solver, error));
    TRY(shapes_add(&data->shapes, options, solver, error));
    if (data->load_grid) {
        TRY(open_grid(data, comm, options, error));
        TRY(bh_add_grid_load(solver, bh_grid_file_raster(data->found->grid), error));
    }
    if (data->nodal_load.is_held) return bh_add_nodal_load(solver, data->nodal_load.values, error);
    char file[PATH_MAX];
    if (data->load_file)
        return pass_values(load_input(data, comm, options, file), bh_add_nodal_load, solver, error);
    if (data->function[DATUM_LOAD].text || data->function[DATUM_EDGE_FORCE].text ||
        data->load_grid || data->point_loads.count > 0 || shapes_given(&data->shapes))
        return BH_OK;
    return bh_add_separable_load(solver, 1, NULL, NULL, error);
}

bh_status user_data_start(const user_data *data, MPI_Comm comm, const bh_options *options,
                          bh_solver *solver, bh_error *error) {
    if (data->nodal_start.is_held) return bh_set_initial(solver, data->nodal_start.values, error);
    return data->initial
               ? pass_values(initial_input(data, comm, options), bh_set_initial, solver, error)
               : BH_OK;
}

void user_data_warnings(const user_data *data, json_t *sentences) {
    const struct findings *found = data->found;
    bh_error misfit;
    if (found && found->grid && bh_grid_file_misfits(found->grid, &misfit))
        json_append_if_new(sentences, json_text(misfit.message));
    if (found && found->nodal_doubt.message[0])
        json_append_if_new(sentences, json_text(found->nodal_doubt.message));
    for (int n = 0; found && n < DATA; n++)
        if (found->doubt[n] > 0)
            json_array_append_new(
                sentences,
                json_sprintf("--%s is too rough to integrate, and its integral may be off by %.0e "
                             "of its size. Smooth it, or give a load as a grid.",
                             kinds[n].option, found->doubt[n]));
}

void user_data_free(user_data *data) {
    if (data->found) bh_grid_file_close(data->found->grid);
    free(data->found);
    for (int n = 0; n < DATA; n++) expression_free(&data->function[n]);
    free(data->point_loads.items);
    shapes_free(&data->shapes);
}
