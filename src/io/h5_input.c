#include "io/h5_input.h"

#include "io/failure.h"
#include "io/grids/field.h"
#include "io/grids/spacing.h"
#include "io/h5_locks.h"
#include "io/nodes.h"
#include "io/slabs.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The other element's nodes lie elsewhere, even if there are as many. A run that names no equation
 * is a plate's. */
static bh_status check_equation(const h5_input *input, array_file *file, bh_error *error) {
    double version[MOST_NUMBERS];
    char stored[NAME_SIZE];
    if (array_numbers(file, "/", "format_version", version) == 0) return BH_OK;
    const bool of_poisson =
        array_text(file, "/", "equation", stored) && strcmp(stored, "poisson") == 0;
    if (of_poisson == (input->options->equation == BH_EQUATION_POISSON)) return BH_OK;
    return fail(error, BH_BAD_INPUT,
                "'%.300s' is a run of --equation %s, whose nodes lie elsewhere; %s", input->file,
                of_poisson ? "poisson" : "biharmonic",
                input->doubt ? "write it with --export, and read that with --load-grid"
                             : "leave out --initial");
}

static bh_status check_shape(const h5_input *input, const field *values, bh_error *error) {
    const int dim = input->options->dim;
    int64_t expected[3];
    for (int axis = 0; axis < dim; axis++)
        expected[dim - 1 - axis] =
            (int64_t)nodes_along(input->options, (double)input->options->cells[axis]);
    const array *data = &values->data;
    if (data->rank == dim && memcmp(data->shape, expected, dim * sizeof *expected) == 0)
        return BH_OK;
    fail(error, BH_BAD_INPUT, "%s has the shape ", values->label);
    append_shape(error, data->rank, data->shape);
    append_message(error, ", but the mesh needs ");
    append_shape(error, dim, expected);
    append_message(error, "; give one value per node, with x last, or %s",
                   input->doubt ? "use --load-grid for an even grid of any size"
                                : "change the mesh");
    return BH_BAD_INPUT;
}

/* Coordinates that cannot be made out count as none. */
static void find_coordinates(field *values) {
    bh_error unused;
    if (field_find_axes(values, &unused) == BH_OK) return;
    for (int a = 0; a < values->dim; a++) {
        free(values->axis[a].coordinates);
        values->axis[a] = (field_axis){0};
    }
    field_init(values, values->dim, &unused);
}

/* Only degree 2 has its nodes evenly spaced, and not if cells keep theirs apart. */
static bool has_even_nodes(const bh_options *options, int axis) {
    return options->degree == 2 &&
           (options->equation != BH_EQUATION_POISSON || options->cells[axis] == 1);
}

static bh_status check_not_a_grid(const h5_input *input, const field *values, bh_error *error) {
    for (int a = 0; a < values->dim; a++) {
        const field_axis *axis = &values->axis[a];
        if (axis->dimension != values->dim - 1 - a)
            return fail(
                error, BH_BAD_INPUT,
                "%s does not have x last; transpose it, or use --load-grid for an even grid",
                values->label);
        if (!axis->coordinates) continue;
        const bool even = spacing_of(axis->coordinates, axis->entries, &axis->source).is_even;
        if (axis->entries > axis->count || (even && !has_even_nodes(input->options, a)))
            return fail(error, BH_BAD_INPUT,
                        "%s lies on an even grid, says %.100s, but --load-file takes values at the "
                        "mesh's Gauss-Lobatto nodes; use --load-grid",
                        values->label, axis->source.name);
    }
    return BH_OK;
}

static bh_status open_field(const h5_input *input, field *values, bh_error *error) {
    snprintf(values->file.name, PATH_MAX, "%s", input->file);
    int lock;
    TRY(h5_lock(input->file, &lock, error)); /* for which another format is no remedy */
    const bh_status status = h5_open(&values->file, error);
    h5_unlock(lock);
    if (status != BH_OK && input->doubt) append_message(error, "; --load-grid reads other formats");
    TRY(status);
    if (!values->file.format->describe(&values->file, input->dataset, &values->data))
        return fail(error, BH_BAD_INPUT,
                    "'%.300s' has no dataset %.300s; h5ls -r lists what it has", input->file,
                    input->dataset);
    TRY(field_init(values, input->options->dim, error));
    TRY(check_equation(input, &values->file, error));
    TRY(check_shape(input, values, error));
    if (!input->doubt) return BH_OK;
    find_coordinates(values);
    return check_not_a_grid(input, values, error);
}

bh_status h5_input_check(const h5_input *input, bh_error *error) {
    field values = {0};
    bh_status status = open_field(input, &values, error);
    if (status == BH_OK) status = field_check(&values, NULL, error);
    field_close(&values);
    return agree(input->comm, status, error);
}

static double node_coordinate(const void *solver, int axis, int64_t node) {
    return bh_get_coordinate(solver, axis, node);
}

static bool is_node(const bh_solver *solver, int axis, int64_t index, double x) {
    const double node = bh_get_coordinate(solver, axis, index);
    const double below = node - bh_get_coordinate(solver, axis, index - 1),
                 above = bh_get_coordinate(solver, axis, index + 1) - node;
    /* Poisson's element has two nodes on each inner face. */
    const double spacing = below == 0 ? above : above == 0 ? below : fmin(below, above);
    return fabs(x - node) <= spacing / 100 + 2e-7 * fabs(node);
}

static bool lies_at_nodes(const field_axis *axis, int a, const bh_solver *solver) {
    for (int64_t i = 0; i < axis->count; i++)
        if (!is_node(solver, a, axis->falling ? axis->count - 1 - i : i, axis->coordinates[i]))
            return false;
    return true;
}

/* On even meshes the shape alone decides, so that a start may come from a box of another size. */
static bh_status check_start_mesh(field *values, const bh_solver *solver, bh_error *error) {
    array_file *file = &values->file;
    array nodes;
    if (!bh_get_plate(solver)->varies && !file->format->describe(file, "/mesh/lines_x", &nodes))
        return BH_OK;
    for (int a = 0; a < 2; a++) {
        const int64_t count = values->axis[a].count;
        if (!file->format->describe(file, a ? "/mesh/y" : "/mesh/x", &nodes) || nodes.rank != 1 ||
            nodes.shape[0] != count)
            continue;
        double *x = allocate_or_abort(count * sizeof *x);
        int64_t i = file->format->read(file, &nodes, (int64_t[]){0}, &count, x) ? 0 : count;
        while (i < count && is_node(solver, a, i, x[i])) i++;
        const double stored = i < count ? x[i] : 0;
        free(x);
        if (i < count)
            return fail(error, BH_BAD_INPUT,
                        "%s is on other mesh lines: it has a node at %c = %.10g where this mesh "
                        "has one at %.10g; give the same mesh, or leave out --initial",
                        values->label, "xy"[a], stored, bh_get_coordinate(solver, a, i));
    }
    return BH_OK;
}

/* Sets to zero the gaps that lie in openings, and refuses any other. */
static bh_status fill_gaps(const field *file, bh_solver *solver, double *values, bh_error *error) {
    const bh_block block = bh_get_block(solver);
    double *on_plate = allocate_or_abort(block_nodes(&block) * sizeof *on_plate);
    bh_status status = bh_get_quantity(solver, BH_DEFLECTION, NULL, on_plate, error);
    for (int64_t i = 0; i < block_nodes(&block) && status == BH_OK; i++) {
        if (!isnan(values[i])) continue;
        values[i] = 0;
        if (isnan(on_plate[i])) continue;
        status =
            fail(error, BH_BAD_INPUT,
                 "%s has no finite value at x = %.10g, y = %.10g, which is not in an opening; "
                 "put one there, or give the same openings",
                 file->label, bh_get_coordinate(solver, 0, block.first[0] + i % block.count[0]),
                 bh_get_coordinate(solver, 1, block.first[1] + i / block.count[0]));
    }
    free(on_plate);
    return status;
}

static void note_doubt(const field *values, const bh_solver *solver, bh_error *doubt) {
    doubt->message[0] = '\0';
    for (int a = 0; a < values->dim; a++) {
        const field_axis *axis = &values->axis[a];
        if (axis->coordinates && lies_at_nodes(axis, a, solver)) continue;
        fail(doubt, BH_OK,
             "The load %s has %s, and was taken as values at the mesh's Gauss-Lobatto nodes. If it "
             "is an even grid, use --load-grid; if not, store the nodes beside it as x and y%s.",
             values->label,
             axis->coordinates ? "other coordinates than the mesh" : "no coordinates",
             values->dim == 3 ? " and z" : "");
    }
}

static bh_status read_block(const h5_input *input, field *file, bh_solver *solver, double **values,
                            bh_error *error) {
    const bh_block block = bh_get_block(solver);
    const field_places places = {node_coordinate, solver};
    TRY(open_field(input, file, error));
    TRY(field_check(file, &places, error));
    if (input->doubt) note_doubt(file, solver, input->doubt);
    if (!input->doubt) TRY(check_start_mesh(file, solver, error));
    *values = calloc(block_nodes(&block) + 1, sizeof **values);
    if (!*values)
        return fail(error, BH_OUT_OF_MEMORY, "no memory is left to read '%.600s'; use more ranks",
                    input->file);
    if (block_nodes(&block) == 0) return BH_OK;
    file->may_have_gaps = bh_get_plate(solver)->missing_cells > 0;
    TRY(field_read(file, &block, &places, *values, error));
    return file->may_have_gaps ? fill_gaps(file, solver, *values, error) : BH_OK;
}

bh_status h5_input_read(const h5_input *input, bh_solver *solver, double **values,
                        bh_error *error) {
    field file = {0};
    *values = NULL;
    const bh_status status = read_block(input, &file, solver, values, error);
    field_close(&file);
    return agree(input->comm, status, error);
}
