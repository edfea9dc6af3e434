/* The kernels of a plate that varies, on random lines and coefficients. */
#include <float.h>
#include <math.h>
#include <stdlib.h>

#include "backend/exact_patches.h"
#include "base/axis.h"
#include "comm/cell_values.h"
#include "fixture.h"
#include "partition/hierarchy.h"
#include "varying_reference.h"

static void map_cells(Case *c, Plate *p) {
    CellMap *map = p->mesh.map = bh_store_host(&c->store, 1, sizeof *map);
    map->cells = bh_mapped_cells(mesh_cells(&p->mesh));
    map->cell = bh_store_host(&c->store, box_volume(map->cells), sizeof *map->cell);
    const Axis *axis = p->mesh.axis;
    for (int64_t y = map->cells.lo[1]; y < map->cells.hi[1]; y++) {
        for (int64_t x = map->cells.lo[0]; x < map->cells.hi[0]; x++) {
            if (axis_width(axis, x) * axis_width(axis + 1, y) == 0) continue;
            int64_t n = axis_original(axis + 1, y) * axis->cells + axis_original(axis, x);
            *map_cell(map, x, y) = (CellCoefficients){p->rigidity[n], p->foundation[n]};
        }
    }
    bh_derive_faces(&p->mesh, map);
}

/* A rough plate has coefficients of contrast 10, and lacks a cell in six. Bit a of `periodic`
 * overrules the ends of direction a. */
static Plate random_plate(Case *c, int across, int up, int ends, int periodic, bool rough) {
    Plate p = {.mesh = with_ends(case_mesh(c, across, up, 1), ends), .form = general_form};
    p.mesh.varies = true;
    for (int a = 0; a < 2; a++) {
        Axis *axis = &p.mesh.axis[a];
        double *lines = bh_store_host(&c->store, axis->cells + 1, sizeof *lines);
        for (int n = 0; n < axis->cells; n++) lines[n + 1] = lines[n] + 0.1 + 0.2 * random_share(c);
        axis->lines = lines;
        axis->size = lines[axis->cells];
        if (periodic >> a & 1) axis->end[0] = axis->end[1] = END_PERIODIC;
    }
    p.rigidity = bh_store_host(&c->store, (size_t)across * up, sizeof(double));
    p.foundation = bh_store_host(&c->store, (size_t)across * up, sizeof(double));
    for (int n = 0; n < across * up; n++) {
        if (rough && n > 0 && random_share(c) < 1.0 / 6) continue;
        p.rigidity[n] = rough ? pow(10, random_share(c)) : 3;
        p.foundation[n] = rough ? 2 * random_share(c) : 2;
    }
    map_cells(c, &p);
    return p;
}

/* With the images beyond periodic ends. */
static Vector with_images(Case *c, const Mesh *mesh, const double *values) {
    Box all = mesh_closure(mesh, mesh_surround(mesh, mesh_cells(mesh), uniform_reach(2, 2)));
    double *copy = bh_store_host(&c->store, box_volume(all), sizeof *copy), *next = copy;
    FOR_NODES (all, mesh, at, unused) {
        int64_t own[3] = {at[0], at[1], 0};
        for (int a = 0; a < 2; a++) {
            int64_t period = mesh->axis[a].cells * c->degree;
            if (mesh_is_periodic(mesh, a)) own[a] = (own[a] + period) % period;
        }
        *next++ = values[node_index(mesh, own)];
    }
    Vector exact = bh_store_vector(&c->store, FLOAT64, all);
    Vector vector = bh_store_vector(&c->store, c->real, bh_ghosted_nodes(mesh, mesh_cells(mesh)));
    c->backend->add(c->device, &exact, all, copy);
    c->backend->combine(c->device, all, 1, &exact, 0, &vector);
    return vector;
}

static double *scaled_product(Case *c, const Plate *p, const double *x, wide scale) {
    double *product = random_values(c, &p->mesh, false);
    plate_apply(p, x, product);
    for (int64_t n = 0; n < box_volume(mesh_nodes(&p->mesh)); n++)
        product[n] = (double)(product[n] / scale);
    return product;
}

static void check_product(Case *c, Plate p, const Operator *matrix, wide scale, Box cells,
                          bool residual) {
    const Mesh *mesh = &p.mesh;
    double *x = random_values(c, mesh, false), *b = random_values(c, mesh, false);
    double *expected = random_values(c, mesh, false), *product = scaled_product(c, &p, x, scale);
    Vector x_vector = with_images(c, mesh, x), b_vector = to_device(c, mesh, b, c->real);
    Vector y = to_device(c, mesh, expected, c->real);
    Box written = mesh_owned_unknowns(mesh, cells),
        hole = mesh_shrink(mesh, cells, uniform_reach(1, 1));
    FOR_NODES (written, mesh, at, i) expected[i] = residual ? b[i] - product[i] : product[i];
    BoxList parts[] = {box_shell(cells, hole), box_list(hole)};
    for (int n = 0; n < 2; n++)
        c->backend->apply(c->device, matrix, parts + n, &x_vector, residual ? &b_vector : NULL, &y);
    double *in_parts = to_host(c, mesh, &y);
    assert_close(c, mesh, in_parts, expected, 100);

    /* Other windows must round alike. */
    BoxList whole = box_list(cells);
    c->backend->apply(c->device, matrix, &whole, &x_vector, residual ? &b_vector : NULL, &y);
    assert_close(c, mesh, to_host(c, mesh, &y), in_parts, 0);
}

static void check_operator_on(Case *c, Plate p, Box cells, bool residual) {
    if (residual) p.form.tension[0] = p.form.tension[1] = 0;
    Weights weights = bh_form_weights(&p.form, &p.mesh);
    Operator matrix = bh_make_operator(&c->store, &c->basis, &p.form, &p.mesh, &weights, c->real);
    check_product(c, p, &matrix, weights.scale, cells, residual);
}

static void check_operator(Case *c) {
    if (c->dim == 3) return;
    for (int ends = 0; ends < END_PAIRS + 3; ends++) {
        int periodic = ends < END_PAIRS ? 0 : ends - END_PAIRS + 1;
        Plate p = random_plate(c, 2 + (periodic || ends % 3), 3, ends % END_PAIRS, periodic, true);
        check_operator_on(c, p, mesh_cells(&p.mesh), ends % 2);
    }
    Plate p = random_plate(c, 60 / c->degree, 36 / c->degree, 10, 0, true);
    check_operator_on(c, p, mesh_cells(&p.mesh), false);
    check_operator_on(c, p, (Box){{3, 1, 0}, {6, 5, 1}}, true);
}

static void check_mass(Case *c) {
    if (c->dim == 3 || c->real == FLOAT32) return;
    Plate p = random_plate(c, 4, 3, 10, 0, true);
    Operator mass = bh_make_mass(&c->store, &c->basis, &p.form, &p.mesh);
    wide scale = bh_form_weights(&p.form, &p.mesh).scale;
    p.form = (Form){.rigidity = 1e-100, .foundation = 1};
    for (int n = 0; n < 4 * 3; n++) p.foundation[n] = 1;
    check_product(c, p, &mass, scale, mesh_cells(&p.mesh), false);
}

/* For residuals. Patches are known by widths and coefficients in single precision, and the rounding
 * of an inverse grows by its condition number. */
static void assert_unknowns_close(Case *c, const Mesh *mesh, const double *product,
                                  const double *b) {
    Box unknowns = mesh_owned_unknowns(mesh, mesh_cells(mesh));
    double largest = largest_value(mesh, b),
           condition = c->real == FLOAT32 ? 10 * pow(c->degree, 4) : 10;
    FOR_NODES (unknowns, mesh, at, i)
        if (!(fabs(product[i] - b[i]) <= condition * FLT_EPSILON * largest))
            fail_msg("degree %d, %d bytes: a residual of %g in %g", c->degree, c->real,
                     product[i] - b[i], largest);
}

/* The loads are the matrix times `wanted`, from which x differs only on a colour's patches. An
 * exact local solver must undo that. */
static void check_colour(Case *c, const Plate *p, const Operator *matrix, wide scale, int colour) {
    const Mesh *mesh = &p->mesh;
    double *wanted = random_values(c, mesh, true), *x = random_values(c, mesh, true);
    Box patches = patches_of_zone(mesh, 0), nodes = mesh_nodes(mesh);
    bool from_zero = colour % 4 == 0;
    FOR_NODES (nodes, mesh, at, i) {
        bool inner = false;
        Lattice rows = colour_rows(2, colour, patches);
        for (int64_t y = rows.first[1]; y < patches.hi[1]; y += 2)
            for (int64_t v = first_in_row(2, colour, patches.lo[0], y, 0); v < patches.hi[0];
                 v += 4)
                inner |= llabs(at[0] - v * c->degree) < c->degree &&
                         llabs(at[1] - y * c->degree) < c->degree;
        if (from_zero) x[i] = 0;
        if (!inner) wanted[i] = x[i];
    }
    double *b = scaled_product(c, p, wanted, scale);
    Vector x_vector = with_images(c, mesh, x), b_vector = with_images(c, mesh, b);
    Smoothing job = {matrix, &x_vector, &b_vector, box_list(patches), colour, 1, from_zero};
    c->backend->smooth(c->device, &job);
    assert_unknowns_close(c, mesh, scaled_product(c, p, to_host(c, mesh, &x_vector), scale), b);
}

static void check_smoother_on(Case *c, Plate p, bool exact) {
    Weights weights = bh_form_weights(&p.form, &p.mesh);
    Operator matrix = bh_make_operator(&c->store, &c->basis, &p.form, &p.mesh, &weights, c->real);
    Box patches = patches_of_cells(&p.mesh, mesh_cells(&p.mesh));
    LocalSolvers solvers = {.kind = BH_LOCAL_FDM_CORRECTED};
    assert_true(
        bh_add_patch_tables(&c->store, &c->basis, &p.form, &weights, patches, &solvers, &matrix));
    Assembled level = {&c->basis, &p.form, &weights, &p.mesh};
    assert_true(bh_add_exact_patches(&c->store, level, patches, exact, &matrix));
    for (int colour = 0; colour < colour_count(2); colour++)
        check_colour(c, &p, &matrix, weights.scale, colour);
}

static void check_exact_patches(Case *c) {
    if (c->dim == 3) return;
    for (int ends = c->degree % 3; ends < END_PAIRS; ends += 3)
        check_smoother_on(c, random_plate(c, 2 + ends % 2, 3, ends, 0, true), true);
    check_smoother_on(c, random_plate(c, 9, 4, 10, 0, true), true);
}

/* The fast diagonalization is exact if the coefficients are constant and nothing couples the
 * directions. Without rigidity, that is a membrane. */
static void check_diagonalization(Case *c) {
    if (c->dim == 3) return;
    for (int ends = c->degree % 3; ends < END_PAIRS; ends += 3) {
        Plate p = random_plate(c, 2 + ends, 3, ends, 0, false);
        p.form.rigidity = 1e-20;
        check_smoother_on(c, p, false);
    }
}

/* With rigidity, on even lines, it must do what the uniform plate's smoother does. */
static void check_like_uniform(Case *c) {
    if (c->dim == 3) return;
    Plate p = {.mesh = with_ends(case_mesh(c, 6, 4, 1), 2 * c->degree), .form = general_form};
    double ones[6 * 4], *x = random_values(c, &p.mesh, true), *b = random_values(c, &p.mesh, true),
                        *result[2];
    for (int n = 0; n < 6 * 4; n++) ones[n] = 1;
    p.rigidity = p.foundation = ones;
    Weights weights = bh_form_weights(&p.form, &p.mesh);
    Box patches = patches_of_cells(&p.mesh, mesh_cells(&p.mesh));
    for (int varies = 0; varies < 2; varies++) {
        p.mesh.varies = varies;
        if (varies) map_cells(c, &p);
        Operator matrix =
            bh_make_operator(&c->store, &c->basis, &p.form, &p.mesh, &weights, c->real);
        LocalSolvers solvers = {.kind = BH_LOCAL_FDM_CORRECTED};
        assert_true(bh_add_patch_tables(&c->store, &c->basis, &p.form, &weights, patches, &solvers,
                                        &matrix));
        Vector x_vector = to_device(c, &p.mesh, x, c->real),
               b_vector = to_device(c, &p.mesh, b, c->real);
        Smoothing job = {&matrix, &x_vector, &b_vector, box_list(patches), EVERY_COLOUR, 0.9, true};
        c->backend->smooth(c->device, &job);
        result[varies] = to_host(c, &p.mesh, &x_vector);
    }
    assert_close(c, &p.mesh, result[1], result[0], c->real == FLOAT32 ? 100 : 1e5);
}

static void check_coarsest(Case *c) {
    if (c->dim == 3) return;
    Plate p = random_plate(c, 3, 2 + (c->degree < 4), 2 * c->degree, c->degree == 3, true);
    const Mesh *mesh = &p.mesh;
    Weights weights = bh_form_weights(&p.form, mesh);
    const double *inverse =
        bh_invert_level(&c->store, (Assembled){&c->basis, &p.form, &weights, mesh});
    assert_non_null(inverse);
    Box unknowns = mesh_owned_unknowns(mesh, mesh_cells(mesh));
    double *b = scaled_product(c, &p, random_values(c, mesh, true), weights.scale);
    Vector b_vector = to_device(c, mesh, b, c->real),
           x = bh_store_vector(&c->store, c->real, b_vector.nodes);
    c->backend->multiply(c->device, inverse, unknowns, &b_vector, &x);
    double *product = scaled_product(c, &p, to_host(c, mesh, &x), weights.scale);
    assert_unknowns_close(c, mesh, product, b);
}

static void check_clearing(Case *c) {
    if (c->dim == 3) return;
    Plate p = random_plate(c, 9, 5, 10, 0, true);
    const Mesh *mesh = &p.mesh;
    Weights weights = bh_form_weights(&p.form, mesh);
    Operator matrix = bh_make_operator(&c->store, &c->basis, &p.form, mesh, &weights, c->real);
    double *x = random_values(c, mesh, false), *product = random_values(c, mesh, false);
    Vector vector = to_device(c, mesh, x, c->real);
    Box nodes = mesh_nodes(mesh);
    nodes.lo[0] = 1;
    c->backend->clear_openings(c->device, &matrix, nodes, &vector);
    plate_apply(&p, x, product);
    int cleared = 0;
    FOR_NODES (nodes, mesh, at, i)
        if (product[i] == 0) x[i] = 0, cleared++;
    assert_true(cleared > 0);
    assert_close(c, mesh, to_host(c, mesh, &vector), x, 0);
}

static void the_operator_equals_the_assembled_matrix(void **state) {
    for_every_case(check_operator);
    for_every_case(check_mass);
}

static void exact_local_solvers_leave_no_residual(void **state) {
    for_every_case(check_exact_patches);
}

static void the_fast_diagonalization(void **state) {
    for_every_case(check_diagonalization);
    for_every_case(check_like_uniform);
}

static void the_coarsest_mesh_is_solved_exactly(void **state) {
    for_every_case(check_coarsest);
}

static void openings_are_cleared(void **state) {
    for_every_case(check_clearing);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_operator_equals_the_assembled_matrix),
                                       cmocka_unit_test(exact_local_solvers_leave_no_residual),
                                       cmocka_unit_test(the_fast_diagonalization),
                                       cmocka_unit_test(the_coarsest_mesh_is_solved_exactly),
                                       cmocka_unit_test(openings_are_cleared)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
