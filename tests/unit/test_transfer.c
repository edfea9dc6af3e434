/* Prolongation evaluates the coarse function at the fine nodes, and restriction is its transpose.
 */
#include "fixture.h"
#include "reference.h"

/* Takes one direction of `in`, which lives on `from`, to that of `to`. */
static double *transfer_along(Case *c, Mesh *from, const Mesh *to, int axis, const double *in) {
    bool restricting = to->axis[axis].cells < from->axis[axis].cells;
    Mesh result = *from;
    result.axis[axis].cells = to->axis[axis].cells;
    const Mesh *fine = restricting ? from : to, *coarse = restricting ? to : from;
    Box nodes = mesh_nodes(&result);
    double *out = bh_store_host(&c->store, box_volume(nodes), sizeof *out);
    for (int i = 0; i <= c->degree * fine->axis[axis].cells; i++) {
        double x = reference_coordinate(fine, axis, i);
        for (int j = 0; j <= c->degree * coarse->axis[axis].cells; j++) {
            double weight = reference_function(coarse, axis, j, x);
            if (weight == 0) continue;
            nodes.lo[axis] = restricting ? j : i;
            nodes.hi[axis] = nodes.lo[axis] + 1;
            FOR_NODES (nodes, &result, at, n) {
                int64_t source[3] = {at[0], at[1], at[2]};
                source[axis] = restricting ? i : j;
                out[n] += weight * in[node_index(from, source)];
            }
        }
    }
    *from = result;
    return out;
}

static const double *transferred(Case *c, Mesh from, const Mesh *to, const double *values) {
    for (int a = 0; a < c->dim; a++) values = transfer_along(c, &from, to, a, values);
    return values;
}

static void check_pair(Case *c, Mesh fine, const int coarse_cells[3]) {
    Mesh coarse = fine;
    FOR_AXES (a) coarse.axis[a].cells = a < c->dim ? coarse_cells[a] : 1;
    Transfer transfer =
        bh_make_transfer(&c->store, &c->basis, &fine, &coarse, mesh_cells(&fine), c->real);
    double *u = random_values(c, &fine, true), *e = random_values(c, &coarse, true);
    Vector u_vector = to_device(c, &fine, u, c->real), e_vector = to_device(c, &coarse, e, c->real);
    const double *prolongated = transferred(c, coarse, &fine, e);
    const double *restricted = transferred(c, fine, &coarse, u);
    /* The reference's coordinates are rounded to double, in proportion to the count of cells. */
    double roundings = 20 + (c->real == FLOAT64) * 8.0 * c->degree * (double)fine.axis[0].cells;

    Vector r_vector = to_device(c, &coarse, e, c->real);
    Box unknowns = mesh_unknowns(&coarse, mesh_nodes(&coarse));
    unknowns.lo[0] += c->degree * !mesh_has_any_open_end(&fine);
    c->backend->restrict_to(c->device, &transfer, unknowns, 3, &u_vector, &r_vector);
    FOR_NODES (unknowns, &coarse, at, i) e[i] = 3 * restricted[i];
    assert_close(c, &coarse, to_host(c, &coarse, &r_vector), e, roundings);

    unknowns = mesh_unknowns(&fine, mesh_nodes(&fine));
    unknowns.hi[0] -= c->degree * !mesh_has_any_open_end(&fine);
    c->backend->prolongate(c->device, &transfer, unknowns, &e_vector, &u_vector);
    FOR_NODES (unknowns, &fine, at, i) u[i] += prolongated[i];
    assert_close(c, &fine, to_host(c, &fine, &u_vector), u, roundings);
}

static void check_pairs(Case *c) {
    check_pair(c, case_mesh(c, 6, 4, 4), (int[]){3, 2, 2});
    check_pair(c, case_mesh(c, 7, 2, 3), (int[]){4, 2, 2});
    check_pair(c, case_mesh(c, 3, 5, 1), (int[]){3, 3, 1});
    check_pair(c, with_ends(case_mesh(c, 5, 2, 2), 10), (int[]){3, 1, 1});
    if (c->dim == 2)
        check_pair(c, case_mesh(c, 1100 / c->degree, 3, 1),
                   (int[]){(1100 / c->degree + 1) / 2, 2, 1});
}

static void transfers_follow_the_definition(void **state) {
    for_every_case(check_pairs);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(transfers_follow_the_definition)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
