/* Grids and patches against plain quadrature between all their kinks and the mesh's faces. */
#include "loads.h"

/* The grids here are products of one factor per direction. */
static double factor(int axis, int64_t i) {
    return 1.5 + sin((double)(i * i % 1009 + axis));
}

typedef struct {
    const bh_raster *raster;
    int dim;
    int64_t largest_window, narrowest_row, spoilt; /* the last is the index of a NaN, or -1 */
} Reader;

static bh_status read_factors(const bh_block *window, double *values, void *context,
                              bh_error *error) {
    Reader *reader = context;
    const int64_t *first = window->first, *count = window->count, *all = reader->raster->count;
    for (int a = 0; a < reader->dim; a++)
        assert_true(first[a] >= 0 && first[a] + count[a] <= all[a]);
    reader->largest_window = max64(reader->largest_window, count[0] * count[1] * count[2]);
    reader->narrowest_row = min64(reader->narrowest_row, count[0]);
    for (int64_t z = first[2]; z < first[2] + count[2]; z++)
        for (int64_t y = first[1]; y < first[1] + count[1]; y++) {
            double of_row = factor(1, y) * (reader->dim == 3 ? factor(2, z) : 1);
            for (int64_t x = first[0]; x < first[0] + count[0]; x++)
                *values++ =
                    x + all[0] * (y + all[1] * z) == reader->spoilt ? NAN : of_row * factor(0, x);
        }
    return BH_OK;
}

static wide factor_at(const bh_raster *raster, int axis, wide x) {
    bool nodes = raster->registration == BH_NODES;
    wide u = (x - raster->first[axis]) / raster->step[axis] + (nodes ? 0 : 0.5);
    if (u < 0 || u >= raster->count[axis] - nodes) return 0;
    int64_t i = (int64_t)u;
    return nodes ? (i + 1 - u) * factor(axis, i) + (u - i) * factor(axis, i + 1) : factor(axis, i);
}

static wide *integrate_factor(const bh_solver *solver, const bh_raster *raster, int axis) {
    const Mesh *mesh = &solver->mesh;
    int64_t cells = mesh->axis[axis].cells, count = 0;
    wide *sums = calloc(cells * mesh->degree + 1, sizeof *sums);
    sums[0] = axis >= mesh->dim;
    if (axis >= mesh->dim) return sums;
    wide h = (wide)mesh->axis[axis].size / cells, origin = mesh->axis[axis].origin;
    wide *cuts = calloc(cells + 2 * raster->count[axis] + 2, sizeof *cuts);
    for (int64_t c = 0; c <= cells; c++) cuts[count++] = origin + c * h;
    for (int64_t i = -1; i < 2 * raster->count[axis]; i++)
        cuts[count++] = raster->first[axis] + (wide)i / 2 * raster->step[axis];
    qsort(cuts, count, sizeof *cuts, compare_wide);
    const Quadrature *rule = &solver->basis.at_finer_gauss.rule;
    for (int64_t n = 0; n + 1 < count; n++) {
        int64_t cell = (int64_t)floorl(((cuts[n] + cuts[n + 1]) / 2 - origin) / h);
        for (int q = 0; cell >= 0 && cell < cells && q < rule->count; q++) {
            wide length = cuts[n + 1] - cuts[n], x = cuts[n] + rule->point[q] * length;
            wide weight = rule->weight[q] * length * factor_at(raster, axis, x), values[MAX_NODES];
            bh_basis_at(&solver->basis, (x - origin) / h - cell, 0, values);
            for (int j = 0; j <= mesh->degree; j++)
                sums[cell * mesh->degree + j] += weight * values[j];
        }
    }
    free(cuts);
    return sums;
}

static Reader check_grid(bh_solver *solver, bh_raster raster) {
    Reader reader = {&raster, solver->mesh.dim, 0, INT64_MAX, -1};
    raster.struct_size = sizeof raster;
    raster.read = read_factors;
    raster.context = &reader;
    assert_false(bh_clear_data(solver, NULL) || bh_add_grid_load(solver, &raster, NULL));
    Box nodes = mesh_nodes(&solver->mesh);
    double *expected = zero_load(&solver->mesh), *next = expected;
    wide *along[3], force = 0;
    FOR_AXES (a) along[a] = integrate_factor(solver, &raster, a);
    for (int64_t z = 0; z < nodes.hi[2]; z++)
        for (int64_t y = 0; y < nodes.hi[1]; y++)
            for (int64_t x = 0; x < nodes.hi[0]; x++)
                force += *next++ = (double)(along[0][x] * along[1][y] * along[2][z]);
    FOR_AXES (a) free(along[a]);
    assert_load(solver, 0, expected, 1e-12);
    assert_close(bh_get_total_force(solver), force, 1e-13 * force);
    reader.raster = NULL;
    return reader;
}

static Mesh random_mesh(int dim, int degree) {
    Mesh mesh = {.dim = dim, .degree = degree};
    for (int a = 0; a < dim; a++) {
        mesh.axis[a].cells = (int64_t)uniform(1, dim == 2 ? 14 : 6);
        mesh.axis[a].size = uniform(1, 2);
        mesh.axis[a].origin = uniform(-3, 3);
    }
    return mesh;
}

/* Each side of it may be inside the box or outside. */
static bh_raster random_raster(const Mesh *mesh, bh_registration registration, double most) {
    bh_raster raster = {sizeof raster, {1, 1, 1}, .registration = registration};
    int nodes = registration == BH_NODES;
    for (int a = 0; a < mesh->dim; a++) {
        double lo = uniform(-0.4, 0.45) * mesh->axis[a].size,
               hi = uniform(0.55, 1.4) * mesh->axis[a].size;
        int64_t steps = (int64_t)pow(most, uniform(0, 1));
        raster.count[a] = steps + nodes;
        raster.step[a] = (hi - lo) / (double)steps;
        raster.first[a] = mesh->axis[a].origin + lo + (nodes ? 0 : raster.step[a] / 2);
    }
    return raster;
}

static void grids_are_exact_on_any_mesh(void **state) {
    for (int n = 0; n < 18; n++) {
        Mesh mesh = random_mesh(n < 12 ? 2 : 3, MIN_DEGREE + n % 6);
        bh_solver *solver = solver_on(mesh);
        for (int trial = 0; trial < 4; trial++)
            check_grid(solver, random_raster(&mesh, trial % 2, mesh.dim == 2 ? 300 : 60));
        bh_destroy(solver);
    }
}

static void large_grids_and_meshes_come_in_bounded_windows(void **state) {
    const struct {
        Mesh mesh;
        int64_t count[3];
    } cases[] = {{{2, 3, {{2, 1}, {2, 1}, {1, 1}}}, {4000, 150}},
                 {{2, 7, {{3, 1}, {2, 1}, {1, 1}}}, {3, 9000}},
                 {{2, 2, {{4200, 1400}, {3, 1}, {1, 1}}}, {9000, 70}},
                 {{2, 2, {{4200, 210}, {20, 1}, {1, 1}}}, {3, 2}},
                 {{3, 2, {{2, 1}, {5, 1}, {9, 1}}}, {1100, 20, 40}}};
    for (int n = 0; n < 10; n++) {
        const Mesh *mesh = &cases[n / 2].mesh;
        bh_solver *solver = solver_on(*mesh);
        bh_raster raster = {.count = {1, 1, 1}, .registration = n % 2};
        for (int a = 0; a < mesh->dim; a++) {
            raster.count[a] = cases[n / 2].count[a];
            raster.step[a] = mesh->axis[a].size / (double)(raster.count[a] - n % 2);
            raster.first[a] = n % 2 ? 0 : raster.step[a] / 2;
        }
        Reader reader = check_grid(solver, raster);
        assert_true(reader.largest_window * sizeof(double) <= 1 << 20);
        if (n < 2) assert_true(reader.narrowest_row >= 4000);
        bh_destroy(solver);
    }
}

static void a_grid_is_the_sum_of_its_pixels_patches(void **state) {
    for (int n = 0; n < 6; n++) {
        Mesh mesh = random_mesh(2 + n % 2, MIN_DEGREE + n);
        bh_solver *solver = solver_on(mesh);
        bh_raster raster = random_raster(&mesh, BH_PIXELS, mesh.dim == 2 ? 16 : 6);
        double values[256];
        for (int64_t i = 0; i < raster.count[0] * raster.count[1] * raster.count[2]; i++) {
            bh_shape patch = {BH_SHAPE_PATCH, .intensity = values[i] = uniform(-1, 3)};
            int64_t rest = i;
            for (int a = 0; a < mesh.dim; rest /= raster.count[a++]) {
                double centre = raster.first[a] + (double)(rest % raster.count[a]) * raster.step[a];
                double half = copysign(raster.step[a] / 2, uniform(-1, 1));
                patch.from[a] = centre - half;
                patch.to[a] = centre + half;
            }
            bh_error error;
            if (bh_add_shaped_load(solver, &patch, &error))
                assert_non_null(strstr(error.message, "outside the box"));
        }
        double *expected = gather_load(solver, 0), force = bh_get_total_force(solver);
        raster.values = values;
        assert_false(bh_clear_data(solver, NULL) || bh_add_grid_load(solver, &raster, NULL));
        assert_load(solver, 0, expected, 1e-12);
        assert_close(bh_get_total_force(solver), force, 1e-13 * fabs(force));
        bh_destroy(solver);
    }
}

static void nested_coarse_levels_get_the_same_load(void **state) {
    bh_solver *solver = solver_on((Mesh){2, 3, {{16, 1}, {16, 1}, {1, 1}}});
    const bh_shape patch = {BH_SHAPE_PATCH, {0.25, 0.125}, {0.55, 0.925}, .intensity = 7};
    const bh_raster pixel = {
        sizeof pixel, {1, 1}, {0.4, 0.525}, {0.3, 0.8}, .values = &patch.intensity};
    assert_true(solver->systems > 2);
    for (int level = 0; level < solver->systems; level++) {
        assert_false(bh_clear_data(solver, NULL) || bh_add_shaped_load(solver, &patch, NULL));
        double *expected = gather_load(solver, level);
        assert_false(bh_clear_data(solver, NULL) || bh_add_grid_load(solver, &pixel, NULL));
        assert_load(solver, level, expected, 1e-13);
    }
    bh_destroy(solver);
}

static void assert_refused(bh_solver *solver, const bh_raster *raster, const char *words) {
    bh_error error;
    assert_int_equal(bh_add_grid_load(solver, raster, &error), BH_BAD_INPUT);
    if (!strstr(error.message, words)) fail_msg("%s", error.message);
}

static void a_bad_grid_is_refused_and_changes_nothing(void **state) {
    bh_solver *solver = solver_on((Mesh){2, 3, {{9, 0.7, 0.1}, {8, 1, 0}, {1, 1}}});
    Reader reader = {.dim = 2, .spoilt = 8 * 3 + 7}; /* just outside the box */
    const bh_raster good = {sizeof good, {8, 10, 1},           {0.15, 0.05},
                            {0.1, 0.1},  .read = read_factors, .context = &reader};
    reader.raster = &good;
    assert_false(bh_add_grid_load(solver, &good, NULL));
    double *before = gather_load(solver, 0), force = bh_get_total_force(solver);

    reader.spoilt = 8 * 9 + 6;
    assert_refused(solver, &good, "NaN at x = 0.75, y = 0.95 (i = 6, j = 9");
    bh_raster bad[] = {good, good, good, good, good, good, good};
    bad[0].first[0] = 0.85;
    bad[1].step[1] = -0.1;
    bad[2].count[0] = 0;
    bad[3].read = NULL;
    bad[4].struct_size = 0;
    bad[5].registration = BH_NODES;
    bad[5].count[1] = 1;
    bad[6].first[1] = NAN;
    const char *words[] = {"misses the box", "step positive", "at least one", "neither",
                           "struct_size",    "one node",      "finite"};
    for (int n = 0; n < 7; n++) assert_refused(solver, &bad[n], words[n]);
    assert_refused(solver, NULL, "NULL");
    assert_refused(NULL, &good, "NULL");

    assert_load(solver, 0, before, 0);
    assert_true(bh_get_total_force(solver) == force);
    assert_false(bh_solve(solver, NULL));
    bh_destroy(solver);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grids_are_exact_on_any_mesh),
        cmocka_unit_test(large_grids_and_meshes_come_in_bounded_windows),
        cmocka_unit_test(a_grid_is_the_sum_of_its_pixels_patches),
        cmocka_unit_test(nested_coarse_levels_get_the_same_load),
        cmocka_unit_test(a_bad_grid_is_refused_and_changes_nothing)};
    return cmocka_run_group_tests(tests, start_mpi, end_mpi);
}
