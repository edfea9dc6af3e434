/* A problem's data as the user gives them: formulas, files and point loads. */
#ifndef CLI_PROBLEM_USER_DATA_H
#define CLI_PROBLEM_USER_DATA_H

#include "cli/options/expression.h"
#include "cli/options/option_types.h"
#include "cli/problem/shapes.h"
#include "io/grids/held_array.h"

#include <jansson.h>

enum {
    DATUM_LOAD,
    DATUM_VALUE,
    DATUM_SLOPE,
    DATUM_CURVATURE,
    DATUM_EDGE_FORCE,
    DATUM_EDGE_MOMENT,
    DATUM_EXACT,
    DATA
};

typedef struct {
    bool is_held;
    const double *values; /* on this rank's block; on the CUDA back end, perhaps on the device */
} held_nodes;

typedef struct {
    expression function[DATA];
    tuple_list point_loads;
    shaped_loads shapes;
    const char *load_grid, *load_file, *initial;
    held_array load_array; /* these stand in for the three files, for a caller that has arrays */
    held_nodes nodal_load, nodal_start;
    enum { REGISTRATION_AUTO, REGISTRATION_PIXEL, REGISTRATION_NODE } registration;
    struct findings *found; /* what has been learnt of them, from user_data_compile() on */
} user_data;

/* Local. The option that gives a datum. */
const char *datum_option(int which);

/* Local. Checks and compiles the formulas. */
bh_status user_data_compile(user_data *data, const bh_options *options, bh_error *error);

/* Local. NULL if a grid's file is to tell. */
const bh_registration *user_data_registration(const user_data *data);

/* The rest are collective, but for the last two. This one is for before any long work. */
bh_status user_data_check_files(const user_data *data, MPI_Comm comm, const bh_options *options,
                                bh_error *error);

/* The file of --load-grid, which must be given. It stays open until user_data_free(). */
bh_status user_data_grid(const user_data *data, MPI_Comm comm, const bh_options *options,
                         const bh_grid_file **grid, bh_error *error);

/* With no load of any kind, the load is 1. */
bh_status user_data_add(const user_data *data, MPI_Comm comm, const bh_options *options,
                        bh_solver *solver, bh_error *error);

/* Sets the starting point, if there is one. */
bh_status user_data_start(const user_data *data, MPI_Comm comm, const bh_options *options,
                          bh_solver *solver, bh_error *error);

/* Appends sentences on what is doubtful in the files. For after user_data_add(). */
void user_data_warnings(const user_data *data, json_t *sentences);

void user_data_free(user_data *data);

#endif
