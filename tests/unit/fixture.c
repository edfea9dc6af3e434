#include "fixture.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "partition/hierarchy.h"

const Form general_form = {.rigidity = 1.3,
                           .tension = {70, 45, 20},
                           .foundation = 9000,
                           .penalty = 1.1,
                           .boundary_penalty = 2.3,
                           .poisson_ratio = 0.37};

static bool is_chosen(int degree) {
    const char *degrees = getenv("BIHARM_TEST_DEGREES");
    return !degrees || strchr(degrees, '0' + degree);
}

void for_every_case(void (*check)(Case *c)) {
    int devices = 0;
    for (Device *device = NULL; (device = open_test_device(devices)); devices++) {
        for (int n = 0; n < 4 * (MAX_DEGREE - MIN_DEGREE + 1); n++) {
            Case c = {.dim = 2 + n % 2,
                      .degree = MIN_DEGREE + n / 4,
                      .real = n / 2 % 2 ? FLOAT32 : FLOAT64,
                      .device = device,
                      .backend = device->backend,
                      .store = {.device = device},
                      .seed = n};
            if (!is_chosen(c.degree)) continue;
            bh_basis_init(&c.basis, c.degree);
            check(&c);
            bh_error error;
            if (c.backend->check(device, &error) != BH_OK) fail_msg("%s", error.message);
            assert_false(c.store.exhausted);
            bh_store_free(&c.store);
        }
        device->backend->close(device);
    }
    assert_true(devices > 0);
}

Mesh case_mesh(const Case *c, int x, int y, int z) {
    bool flat = c->dim == 2;
    const Axis depth = {z, 0.19 * z, .end = {END_SUPPORTED}}, none = {1, 1};
    return (Mesh){
        c->dim,
        c->degree,
        {{x, 0.21 * x, .end = {END_CLAMPED, END_SUPPORTED}}, {y, 0.17 * y}, flat ? none : depth}};
}

Mesh with_ends(Mesh mesh, int pair) {
    for (int a = 0; a < mesh.dim; a++, pair = (7 * pair + 4) % END_PAIRS) {
        for (int end = 0; end < 2; end++) {
            End kind = (End)(end ? pair % 4 : pair / 4);
            mesh.axis[a].end[end] = kind == END_FREE && mesh.dim == 3 ? END_SYMMETRIC : kind;
        }
    }
    return mesh;
}

static double *host_array(Case *c, const Mesh *mesh) {
    return bh_store_host(&c->store, box_volume(mesh_nodes(mesh)), sizeof(double));
}

double random_share(Case *c) {
    c->seed = c->seed * 6364136223846793005U + 1442695040888963407U;
    return (double)(c->seed >> 40) / (1 << 24);
}

double *random_values(Case *c, const Mesh *mesh, bool zero_on_boundary) {
    double *values = host_array(c, mesh);
    Box nodes = zero_on_boundary ? mesh_unknowns(mesh, mesh_nodes(mesh)) : mesh_nodes(mesh);
    FOR_NODES (nodes, mesh, at, i) values[i] = 2 * random_share(c) - 1;
    return values;
}

Vector to_device(Case *c, const Mesh *mesh, const double *values, Real real) {
    Box nodes = mesh_nodes(mesh);
    Vector exact = bh_store_vector(&c->store, FLOAT64, nodes);
    Vector vector = bh_store_vector(&c->store, real, bh_ghosted_nodes(mesh, mesh_cells(mesh)));
    c->backend->add(c->device, &exact, nodes, values);
    c->backend->combine(c->device, nodes, 1, &exact, 0, &vector);
    return vector;
}

double *to_host(Case *c, const Mesh *mesh, const Vector *vector) {
    Box nodes = mesh_nodes(mesh);
    double *values = host_array(c, mesh);
    Vector exact = bh_store_vector(&c->store, FLOAT64, nodes);
    c->backend->combine(c->device, nodes, 1, vector, 0, &exact);
    c->backend->read(c->device, &exact, nodes, values);
    return values;
}

double largest_value(const Mesh *mesh, const double *values) {
    Box nodes = mesh_nodes(mesh);
    double largest = 0;
    FOR_NODES (nodes, mesh, at, i) largest = fmax(largest, fabs(values[i]));
    return largest;
}

void assert_close(const Case *c, const Mesh *mesh, const double *actual, const double *expected,
                  double roundings) {
    Box nodes = mesh_nodes(mesh);
    double largest = largest_value(mesh, expected),
           unit = c->real == FLOAT32 ? FLT_EPSILON : DBL_EPSILON;
    assert_true(largest > 0);
    FOR_NODES (nodes, mesh, at, i)
        if (!(fabs(actual[i] - expected[i]) <= roundings * unit * largest))
            fail_msg("%s %s, %dD, degree %d, %d bytes, %dx%dx%d cells: node (%d, %d, %d) is %.17g, "
                     "not %.17g: off by %.3g roundings",
                     c->backend->name, c->device->simd, c->dim, c->degree, c->real,
                     (int)mesh->axis[0].cells, (int)mesh->axis[1].cells, (int)mesh->axis[2].cells,
                     (int)at[0], (int)at[1], (int)at[2], actual[i], expected[i],
                     fabs(actual[i] - expected[i]) / unit / largest);
}
