#include <math.h>

#include "fixture.h"
#include "reference.h"

enum { IMAGES = 3 };

/* A periodic direction is the middle of a longer one, whose outer cells stand for its images. */
static Mesh unrolled(Mesh mesh) {
    FOR_AXES (a) {
        if (!mesh_is_periodic(&mesh, a)) continue;
        int64_t cells = mesh.axis[a].cells + 2 * IMAGES;
        mesh.axis[a] = (Axis){cells, (double)cells * mesh_spacing(&mesh, a)};
    }
    return mesh;
}

static Box shifted(const Mesh *mesh, Box nodes, int cells) {
    FOR_AXES (a) {
        nodes.lo[a] += mesh_is_periodic(mesh, a) * cells * mesh->degree;
        nodes.hi[a] += mesh_is_periodic(mesh, a) * cells * mesh->degree;
    }
    return nodes;
}

static Vector seen_from(const Mesh *mesh, Vector vector) {
    vector.nodes = shifted(mesh, vector.nodes, -IMAGES);
    return vector;
}

static void check_on(Case *c, Mesh mesh, Box cells, bool residual) {
    Weights weights = bh_form_weights(&general_form, &mesh);
    Operator matrix =
        bh_make_operator(&c->store, &c->basis, &general_form, &mesh, &weights, c->real);
    Mesh whole = unrolled(mesh);
    double *x = random_values(c, &whole, false), *b = random_values(c, &whole, false);
    double *product = random_values(c, &whole, false), *expected = random_values(c, &whole, false);
    Vector x_vector = seen_from(&mesh, to_device(c, &whole, x, c->real)),
           b_vector = seen_from(&mesh, to_device(c, &whole, b, c->real));
    Vector result = to_device(c, &whole, expected, c->real), y_vector = seen_from(&mesh, result);

    Reference reference = reference_make(&whole, &general_form);
    reference_apply(&reference, x, product);
    reference_free(&reference);
    Box written = shifted(&mesh, mesh_owned_unknowns(&mesh, cells), IMAGES);
    FOR_NODES (written, &whole, at, i) {
        expected[i] = (double)(product[i] / weights.scale);
        if (residual) expected[i] = b[i] - expected[i];
    }

    Box hole = mesh_shrink(&mesh, cells, uniform_reach(1, 1));
    BoxList parts[] = {box_shell(cells, hole), box_list(hole)};
    for (int p = 0; p < 2; p++)
        c->backend->apply(c->device, &matrix, parts + p, &x_vector, residual ? &b_vector : NULL,
                          &y_vector);
    assert_close(c, &whole, to_host(c, &whole, &result), expected, 100);
}

static void check_whole_meshes(Case *c) {
    const int counts[][3] = {
        {1, 1, 1}, {2, 1, 3}, {5, 4, 3}, {400 / c->degree, 2, 1}, {2, 70 / c->degree, 2},
        {1, 2, 20}};
    for (size_t n = 0; n < sizeof counts / sizeof *counts; n++) {
        Mesh mesh = case_mesh(c, counts[n][0], counts[n][1], counts[n][2]);
        check_on(c, mesh, mesh_cells(&mesh), n % 2);
    }
}

static void check_ends(Case *c) {
    const int counts[][3] = {{1, 1, 1}, {2, 3, 1}, {4, 1, 2}, {3, 2, 3}, {1, 4, 1}};
    for (int pair = 0; pair < END_PAIRS; pair++) {
        const int *n = counts[(pair + c->degree) % 5];
        Mesh mesh = with_ends(case_mesh(c, n[0], n[1], n[2]), pair);
        check_on(c, mesh, mesh_cells(&mesh), pair % 2);
    }
    /* Here the outer cells have tiles of their own on a GPU. */
    Mesh mesh = with_ends(case_mesh(c, 127 / c->degree - 3, 32 / c->degree, 1), 10);
    check_on(c, mesh, mesh_cells(&mesh), true);
    mesh = with_ends(case_mesh(c, 5, 4, 8), 10);
    check_on(c, mesh, (Box){{1, 2, c->dim == 2 ? 0 : 7}, {4, 4, mesh.axis[2].cells}}, false);
}

static void check_periodic_ends(Case *c) {
    for (int a = 0; a < c->dim; a++) {
        Mesh mesh = with_ends(case_mesh(c, 3 - a, 1 + 2 * (c->dim == 2), 1), 10);
        mesh.axis[a].end[0] = mesh.axis[a].end[1] = END_PERIODIC;
        check_on(c, mesh, mesh_cells(&mesh), a % 2);
    }
}

static void check_a_block(Case *c) {
    Mesh mesh = case_mesh(c, 7, 5, 4);
    check_on(c, mesh, (Box){{3, 1, c->dim == 2 ? 0 : 2}, {6, 5, c->dim == 2 ? 1 : 3}}, true);
}

/* Plain rows would leave round-off in proportion to the constant. */
static void check_constant(Case *c) {
    Mesh mesh = case_mesh(c, 3, 4, 2);
    Form form = general_form;
    form.foundation = 0;
    Weights weights = bh_form_weights(&form, &mesh);
    Operator matrix = bh_make_operator(&c->store, &c->basis, &form, &mesh, &weights, c->real);
    double *x = random_values(c, &mesh, false), *b = random_values(c, &mesh, true);
    Box nodes = mesh_nodes(&mesh);
    FOR_NODES (nodes, &mesh, at, i) x[i] = 1e6;
    Vector x_vector = to_device(c, &mesh, x, c->real), b_vector = to_device(c, &mesh, b, c->real);
    Vector y_vector = to_device(c, &mesh, b, c->real);
    BoxList cells = box_list(mesh_cells(&mesh));
    c->backend->apply(c->device, &matrix, &cells, &x_vector, &b_vector, &y_vector);
    assert_close(c, &mesh, to_host(c, &mesh, &y_vector), b, 0);
}

static void equals_the_assembled_matrix(void **state) {
    for_every_case(check_whole_meshes);
}

static void has_every_pair_of_ends(void **state) {
    for_every_case(check_ends);
    for_every_case(check_periodic_ends);
}

static void writes_only_the_given_cells(void **state) {
    for_every_case(check_a_block);
}

static void annihilates_constants_exactly(void **state) {
    for_every_case(check_constant);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(equals_the_assembled_matrix),
                                       cmocka_unit_test(has_every_pair_of_ends),
                                       cmocka_unit_test(writes_only_the_given_cells),
                                       cmocka_unit_test(annihilates_constants_exactly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
