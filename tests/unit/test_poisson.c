/* The kernels of Poisson's element against their definitions. */
#include <math.h>

#include "poisson_reference.h"

static const Form form = {.tension = {1, 1, 1}, .penalty = 1.1, .boundary_penalty = 2.3};

static Mesh poisson_mesh(const Case *c, int x, int y, int z) {
    Mesh mesh = box_mesh(c->dim == 2 ? 2 : 3, c->degree, (int64_t[]){x, y, z},
                         (double[]){0.21 * x, 0.17 * y, 0.19 * z}, (double[3]){0});
    mesh.discontinuous = true;
    return mesh;
}

/* The assembled product, without the scale that kernels leave out. */
static double *product(Case *c, const Mesh *mesh, const double *x) {
    double *y = poisson_product(c, mesh, &form, x);
    for (int64_t i = 0; i < box_volume(mesh_nodes(mesh)); i++)
        y[i] /= (double)bh_form_weights(&form, mesh).scale;
    return y;
}

static Operator operator_on(Case *c, const Mesh *mesh) {
    Weights weights = bh_form_weights(&form, mesh);
    Operator matrix = bh_make_operator(&c->store, &c->basis, &form, mesh, &weights, c->real);
    assert_true(bh_add_patch_tables(&c->store, &c->basis, &form, &weights,
                                    patches_of_cells(mesh, mesh_cells(mesh)), &(LocalSolvers){0},
                                    &matrix));
    return matrix;
}

static void check_product(Case *c, Mesh mesh, Box cells, bool residual) {
    Operator matrix = operator_on(c, &mesh);
    double *x = random_values(c, &mesh, false), *b = random_values(c, &mesh, false);
    double *expected = random_values(c, &mesh, false), *y = product(c, &mesh, x);
    Vector x_vector = to_device(c, &mesh, x, c->real), b_vector = to_device(c, &mesh, b, c->real),
           y_vector = to_device(c, &mesh, expected, c->real);
    Box written = mesh_closure(&mesh, cells), hole = mesh_shrink(&mesh, cells, uniform_reach(1, 1));
    FOR_NODES (written, &mesh, at, i) expected[i] = residual ? b[i] - y[i] : y[i];
    BoxList parts[] = {box_shell(cells, hole), box_list(hole)};
    for (int p = 0; p < 2; p++)
        c->backend->apply(c->device, &matrix, parts + p, &x_vector, residual ? &b_vector : NULL,
                          &y_vector);
    assert_close(c, &mesh, to_host(c, &mesh, &y_vector), expected, 100);
}

static void check_products(Case *c) {
    const int nodes = c->degree + 1,
              counts[][3] = {
                  {1, 1, 1}, {2, 1, 3}, {400 / nodes, 2, 1}, {2, 90 / nodes, 1}, {1, 2, 11}};
    for (size_t n = 0; n < sizeof counts / sizeof *counts; n++) {
        Mesh mesh = poisson_mesh(c, counts[n][0], counts[n][1], counts[n][2]);
        check_product(c, mesh, mesh_cells(&mesh), n % 2);
    }
    bool flat = c->dim == 2;
    check_product(c, poisson_mesh(c, 6, 4, 3), (Box){{2, 1, !flat}, {5, 4, 1 + !flat}}, true);
}

/* Plain rows would leave round-off in proportion to the constant. */
static void check_constant(Case *c) {
    Mesh mesh = poisson_mesh(c, 3, 3, 3);
    Operator matrix = operator_on(c, &mesh);
    double *x = random_values(c, &mesh, false), *b = random_values(c, &mesh, false);
    Box nodes = mesh_nodes(&mesh);
    FOR_NODES (nodes, &mesh, at, i) x[i] = 1e6;
    Vector x_vector = to_device(c, &mesh, x, c->real), b_vector = to_device(c, &mesh, b, c->real),
           y_vector = to_device(c, &mesh, b, c->real);
    BoxList middle = box_list((Box){{1, 1, c->dim - 2}, {2, 2, c->dim - 1}});
    c->backend->apply(c->device, &matrix, &middle, &x_vector, &b_vector, &y_vector);
    assert_close(c, &mesh, to_host(c, &mesh, &y_vector), b, 0);
}

static bool has_colour_at(int dim, const int64_t vertex[3], int colour) {
    int64_t group = 0, square = 0;
    for (int a = 0; a < dim; a++) {
        group += (vertex[a] - 1) % 2 * (1 << a);
        square += (vertex[a] - 1) / 2;
    }
    return colour == 2 * group + square % 2;
}

static double *smoothed(Case *c, Smoothing job, const double *x, const double *b) {
    const Mesh *mesh = &job.matrix->mesh;
    Vector x_vector = to_device(c, mesh, x, c->real), b_vector = to_device(c, mesh, b, c->real);
    job.x = &x_vector;
    job.b = &b_vector;
    Box patches = patches_of_cells(mesh, mesh_cells(mesh)), hole = {{2, 3, 0}, {4, 9, 2}};
    BoxList parts[] = {box_shell(patches, hole), box_list(box_intersect(hole, patches))};
    for (int p = 0; p < 2; p++) {
        job.patches = parts[p];
        c->backend->smooth(c->device, &job);
    }
    return to_host(c, mesh, &x_vector);
}

/* A right-hand side of the size of a product, so that neither drowns the other. */
static double *random_load(Case *c, const Mesh *mesh) {
    return product(c, mesh, random_values(c, mesh, false));
}

/* Patches of a colour do not couple. So on them the matrix times the change is omega times the
 * residual, and elsewhere nothing changes. */
static void check_colour(Case *c, const Operator *matrix, int colour) {
    const Mesh *mesh = &matrix->mesh;
    Smoothing job = {.matrix = matrix,
                     .colour = colour,
                     .omega = colour % 3 ? 0.9 : 1,
                     .skip_residual = colour == 5};
    double *x = random_values(c, mesh, false), *b = random_load(c, mesh);
    double *change = smoothed(c, job, x, b), *old = product(c, mesh, x);
    Box nodes = mesh_nodes(mesh), patches = patches_of_cells(mesh, mesh_cells(mesh));
    FOR_NODES (nodes, mesh, at, i) change[i] -= x[i];
    double *actual = product(c, mesh, change), *expected = product(c, mesh, change);
    FOR_NODES (patches, mesh, vertex, unused) {
        if (!has_colour_at(c->dim, vertex, colour)) continue;
        Box cells = {{vertex[0], vertex[1], vertex[2]},
                     {vertex[0] + 1, vertex[1] + 1, vertex[2] + 1}};
        Box patch = mesh_closure(mesh, mesh_grow(mesh, cells, uniform_reach(1, 0)));
        FOR_NODES (patch, mesh, at, i) {
            expected[i] = job.omega * (b[i] - !job.skip_residual * old[i]);
            change[i] = 0;
        }
    }
    assert_true(largest_value(mesh, change) == 0);
    if (has_colour(c->dim, colour, patches)) assert_close(c, mesh, actual, expected, 100);
}

static void check_colours(Case *c, Mesh mesh, int first, int end) {
    Operator matrix = operator_on(c, &mesh);
    for (int colour = first; colour < end; colour++) check_colour(c, &matrix, colour);
}

static void check_smoother(Case *c) {
    check_colours(c, poisson_mesh(c, 1, 2, 1), 0, 1);
    check_colours(c, poisson_mesh(c, 3, 1, 2), 0, 3);
    if (c->dim == 2) check_colours(c, poisson_mesh(c, 23, 9, 1), 0, colour_count(2));
    if (c->dim == 2) return;
    check_colours(c, poisson_mesh(c, 4, 4, 4), c->degree < 4 ? 0 : 13, colour_count(3));
    check_colours(c, poisson_mesh(c, 17, 2, 3), 2, 4); /* rows this long are loaded in trains */
}

static void check_atomic_sums(Case *c) {
    Mesh mesh = poisson_mesh(c, c->dim == 2 ? 19 : 4, 3, 2);
    Operator matrix = operator_on(c, &mesh);
    Smoothing job = {.matrix = &matrix, .omega = 0.2, .skip_residual = true};
    double *x = random_values(c, &mesh, false), *b = random_load(c, &mesh), *expected = x;
    for (job.colour = 0; job.colour < colour_count(c->dim); job.colour++)
        expected = smoothed(c, job, expected, b);
    job.colour = EVERY_COLOUR;
    assert_close(c, &mesh, smoothed(c, job, x, b), expected, 20);
}

static void check_transfer(Case *c, Mesh fine, const int coarse_cells[3]) {
    Mesh coarse = fine;
    FOR_AXES (a) coarse.axis[a].cells = a < c->dim ? coarse_cells[a] : 1;
    Transfer transfer =
        bh_make_transfer(&c->store, &c->basis, &fine, &coarse, mesh_cells(&fine), c->real);
    double *u = random_values(c, &fine, false), *e = random_values(c, &coarse, false);
    Vector u_vector = to_device(c, &fine, u, c->real), e_vector = to_device(c, &coarse, e, c->real),
           r_vector = to_device(c, &coarse, e, c->real);
    const double *prolongated = poisson_transfer(c, &coarse, &fine, e),
                 *restricted = poisson_transfer(c, &fine, &coarse, u);
    /* The reference's coordinates are rounded to double, in proportion to the count of cells. */
    double roundings = 20 + (c->real == FLOAT64) * 8.0 * c->degree * (double)fine.axis[0].cells;

    Box nodes = mesh_nodes(&coarse);
    nodes.lo[0] += c->degree + 1;
    c->backend->restrict_to(c->device, &transfer, nodes, 3, &u_vector, &r_vector);
    FOR_NODES (nodes, &coarse, at, i) e[i] = 3 * restricted[i];
    assert_close(c, &coarse, to_host(c, &coarse, &r_vector), e, roundings);

    nodes = mesh_nodes(&fine);
    nodes.hi[0] -= c->degree + 1;
    c->backend->prolongate(c->device, &transfer, nodes, &e_vector, &u_vector);
    FOR_NODES (nodes, &fine, at, i) u[i] += prolongated[i];
    assert_close(c, &fine, to_host(c, &fine, &u_vector), u, roundings);
}

static void check_transfers(Case *c) {
    check_transfer(c, poisson_mesh(c, 6, 4, 4), (int[]){3, 2, 2});
    check_transfer(c, poisson_mesh(c, 7, 2, 3), (int[]){4, 2, 2});
    check_transfer(c, poisson_mesh(c, 3, 5, 1), (int[]){3, 3, 1});
    int cells = 600 / c->degree;
    if (c->dim == 2)
        check_transfer(c, poisson_mesh(c, cells, 3, 1), (int[]){(cells + 1) / 2, 2, 1});
}

static void the_operator_equals_the_assembled_matrix(void **state) {
    for_every_case(check_products);
}

static void it_annihilates_constants_exactly(void **state) {
    for_every_case(check_constant);
}

static void patches_are_solved_exactly(void **state) {
    for_every_case(check_smoother);
}

static void atomic_sums_equal_those_by_colour(void **state) {
    for_every_case(check_atomic_sums);
}

static void transfers_follow_the_definition(void **state) {
    for_every_case(check_transfers);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_operator_equals_the_assembled_matrix),
                                       cmocka_unit_test(it_annihilates_constants_exactly),
                                       cmocka_unit_test(patches_are_solved_exactly),
                                       cmocka_unit_test(atomic_sums_equal_those_by_colour),
                                       cmocka_unit_test(transfers_follow_the_definition)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
