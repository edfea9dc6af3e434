/* Discs and lines against closed forms and plain quadrature. */
#include "loads.h"

static void load_only(bh_solver *solver, bh_shape shape) {
    bh_error error;
    if (bh_clear_data(solver, &error) || bh_add_shaped_load(solver, &shape, &error))
        fail_msg("%s", error.message);
}

static bh_shape disc_at(double x, double y, double radius) {
    return (bh_shape){BH_SHAPE_DISC, .centre = {x, y}, .radius = radius, .intensity = 1};
}

/* The integral of the load times (x - x0)^a (y - y0)^b, if `one_sided` only where x > x0. The mesh
 * holds that function exactly, provided that x0 is then on a face. */
static wide moment(bh_solver *solver, const double *load, const double about[2], int a, int b,
                   bool one_sided) {
    Box nodes = mesh_nodes(&solver->mesh);
    wide sum = 0;
    for (int64_t j = 0; j < nodes.hi[1]; j++)
        for (int64_t i = 0; i < nodes.hi[0]; i++, load++) {
            if (*load == 0) continue;
            double x = bh_get_coordinate(solver, 0, i) - about[0];
            double y = bh_get_coordinate(solver, 1, j) - about[1];
            if (!one_sided || x > 0) sum += *load * pow(x, a) * pow(y, b);
        }
    return sum;
}

static double quarter_disc_moment(double r, int a, int b) {
    return pow(r, a + b + 2) / (2 * (a + b + 2)) * tgamma((a + 1) / 2.) * tgamma((b + 1) / 2.) /
           tgamma((a + b + 2) / 2.);
}

static void check_disc(bh_solver *solver, bh_shape disc) {
    load_only(solver, disc);
    double *load = gather_load(solver, 0), r = disc.radius, area = M_PI * r * r;
    assert_close(bh_get_total_force(solver), area, 1e-14 * area);
    for (int a = 0; a <= solver->mesh.degree; a++)
        for (int b = 0; b <= solver->mesh.degree; b++)
            assert_close(moment(solver, load, disc.centre, a, b, false),
                         a % 2 || b % 2 ? 0 : 4 * quarter_disc_moment(r, a, b),
                         1e-13 * area * pow(fmax(r, 1), a + b));
    for (int face = -4; face <= 4; face++) { /* the first moments of circular segments */
        double d = face - disc.centre[0], half = sqrt(fmax((r - d) * (r + d), 0));
        assert_close(moment(solver, load, (double[]){face, 0}, 1, 0, true),
                     2 * pow(half, 3) / 3 - d * (r * r * atan2(half, d) - d * half), 1e-13 * area);
    }
    free(load);
}

/* The cells are 1 wide, and the discs keep away from those on the boundary. */
static void discs_of_any_size_have_their_moments(void **state) {
    for (int degree = MIN_DEGREE; degree <= MAX_DEGREE; degree++) {
        bh_solver *solver = solver_on((Mesh){2, degree, {{14, 14, -7}, {12, 15, -7.5}, {1, 1}}});
        const double radii[] = {1e-13, 1e-3, 0.3, 0.5, 1, 1.25, 2.7, 5};
        for (int n = 0; n < 8; n++) {
            check_disc(solver, disc_at(uniform(-1, 1), uniform(-1, 1), radii[n]));
            check_disc(solver, disc_at(0, 0, radii[n]));
            check_disc(solver, disc_at(0.5, 0.625, radii[n]));
        }
        bh_destroy(solver);
    }
}

static void discs_are_clipped_to_the_box(void **state) {
    bh_solver *solver = solver_on((Mesh){2, 4, {{7, 2, 1}, {10, 3, -1}, {1, 1}}});
    double share = 0, r = 1.3;
    bh_shape corner = disc_at(1, -1, r);
    assert_false(bh_check_shape(&solver->options, &corner, &share, NULL));
    assert_close(share, 0.25, 1e-15);
    load_only(solver, corner);
    double *load = gather_load(solver, 0);
    assert_close(bh_get_total_force(solver), M_PI * r * r / 4, 1e-14);
    assert_close(moment(solver, load, corner.centre, 3, 1, false), quarter_disc_moment(r, 3, 1),
                 1e-14);
    free(load);

    bh_shape inscribed = disc_at(2, 0.1, 1);
    assert_false(bh_check_shape(&solver->options, &inscribed, &share, NULL));
    assert_true(share == 1);
    for (int level = 0; level < solver->systems; level++) {
        load_only(solver, (bh_shape){BH_SHAPE_PATCH, {-1e300, 9}, {1e300, -9}, .intensity = 1});
        double *expected = gather_load(solver, level);
        load_only(solver, disc_at(0, 0, level % 2 ? 4 : 1e200));
        assert_close(bh_get_total_force(solver), 6, 1e-14);
        assert_load(solver, level, expected, 1e-14);
    }
    bh_destroy(solver);
}

/* Adds a force at a point, if that is in the box. */
static wide add_point(const Basis *basis, const Mesh *mesh, const wide point[2], wide force,
                      double *load) {
    wide values[2][MAX_NODES];
    int64_t first[2], row = mesh->axis[0].cells * mesh->degree + 1;
    for (int a = 0; a < 2; a++) {
        wide u = (point[a] - mesh->axis[a].origin) / mesh->axis[a].size * mesh->axis[a].cells;
        if (u < 0 || u > mesh->axis[a].cells) return 0;
        int64_t cell = min64((int64_t)u, mesh->axis[a].cells - 1);
        bh_basis_at(basis, u - cell, 0, values[a]);
        first[a] = cell * mesh->degree;
    }
    for (int j = 0; j <= mesh->degree; j++)
        for (int i = 0; i <= mesh->degree; i++)
            load[(first[1] + j) * row + first[0] + i] +=
                (double)(force * values[0][i] * values[1][j]);
    return force;
}

static void check_line(bh_solver *solver, int level, bh_shape line) {
    const Mesh *mesh = &solver->system[level].matrix.mesh;
    wide cuts[32] = {0, 1}, run[2], force = 0;
    int count = 2;
    for (int a = 0; a < 2; a++) {
        run[a] = (wide)line.to[a] - line.from[a];
        for (int64_t c = 0; run[a] != 0 && c <= mesh->axis[a].cells; c++) {
            wide face = mesh->axis[a].origin + (wide)c * mesh->axis[a].size / mesh->axis[a].cells;
            cuts[count++] = fminl(fmaxl((face - line.from[a]) / run[a], 0), 1);
        }
    }
    qsort(cuts, count, sizeof *cuts, compare_wide);
    double *expected = zero_load(mesh);
    const Quadrature *rule = &solver->basis.at_finer_gauss.rule;
    for (int n = 0; n + 1 < count; n++)
        for (int q = 0; q < rule->count; q++) {
            wide share = cuts[n + 1] - cuts[n], t = cuts[n] + rule->point[q] * share;
            force += add_point(&solver->basis, mesh,
                               (wide[]){line.from[0] + t * run[0], line.from[1] + t * run[1]},
                               line.intensity * rule->weight[q] * share * hypotl(run[0], run[1]),
                               expected);
        }
    assert_load(solver, level, expected, 1e-13);
    assert_close(bh_get_total_force(solver), force, 1e-14 * force);
}

static void lines_in_any_direction_count_once(void **state) {
    const double ends[][4] = {{1, 0, 1, 3},           {4, 1, -1, 1},
                              {-1, -2, 4, 3},         {4, -2, -1, 3},
                              {-1, -2, -1, 3},        {-9, 3, 9, 3},
                              {4, 3, 4, -1},          {1 - 1e-16, -2, 1 + 3e-16, 3},
                              {-1, 1e-17, 4, -1e-17}, {-1e-14, 2e-14, 3e-14, -1e-14}};
    for (int degree = MIN_DEGREE; degree <= MAX_DEGREE; degree++) {
        bh_solver *solver = solver_on((Mesh){2, degree, {{10, 5, -1}, {5, 5, -2}, {1, 1}}});
        for (int n = 0; n < 20; n++) {
            bh_shape line = {BH_SHAPE_LINE,
                             {uniform(-1, 4), uniform(-2, 3)},
                             {uniform(-3, 6), uniform(-4, 5)},
                             .intensity = 2.5};
            for (int a = 0; n < 10 && a < 2; a++) {
                line.from[a] = ends[n][a];
                line.to[a] = ends[n][2 + a];
            }
            load_only(solver, line);
            for (int level = 0; level < solver->systems; level++) check_line(solver, level, line);
        }
        bh_destroy(solver);
    }
}

static void rounding_at_the_sides_neither_cuts_nor_admits(void **state) {
    bh_solver *solver = solver_on((Mesh){2, 2, {{4, 0.7, 0.1}, {4, 0.2, 0.1}, {1, 1}}});
    const bh_shape inside[] = {{BH_SHAPE_LINE, {0.8, 0.1}, {0.8, 0.3}, .intensity = 7},
                               {BH_SHAPE_PATCH, {0.1, 0.1}, {0.8, 0.3}, .intensity = 10}};
    for (int n = 0; n < 2; n++) {
        double share = 0;
        assert_false(bh_check_shape(&solver->options, &inside[n], &share, NULL));
        assert_true(share == 1);
        load_only(solver, inside[n]);
        assert_close(bh_get_total_force(solver), 1.4, 1e-14);
    }
    const bh_shape refused[] = {{BH_SHAPE_PATCH, {0.1, 0.3}, {0.8, 0.4}, .intensity = 1},
                                {BH_SHAPE_LINE, {0.5, 0.3}, {0.5, 0.4}, .intensity = 1},
                                {BH_SHAPE_LINE, {0.2, 0.2}, {0.5, 0.2}, .intensity = NAN},
                                {.kind = BH_SHAPE_LINE + 1},
                                disc_at(0.5, 0.4, 0.1),
                                disc_at(0.5, 0.2, INFINITY)};
    for (int n = 0; n < 6; n++)
        assert_int_equal(bh_add_shaped_load(solver, &refused[n], NULL), BH_BAD_INPUT);
    assert_int_equal(bh_add_shaped_load(solver, NULL, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_add_shaped_load(NULL, inside, NULL), BH_BAD_INPUT);
    assert_int_equal(bh_check_shape(NULL, inside, NULL, NULL), BH_BAD_INPUT);
    assert_close(bh_get_total_force(solver), 1.4, 1e-14);
    assert_false(bh_solve(solver, NULL));
    bh_destroy(solver);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(discs_of_any_size_have_their_moments),
        cmocka_unit_test(discs_are_clipped_to_the_box),
        cmocka_unit_test(lines_in_any_direction_count_once),
        cmocka_unit_test(rounding_at_the_sides_neither_cuts_nor_admits)};
    return cmocka_run_group_tests(tests, start_mpi, end_mpi);
}
