/* One colour of the smoother against its definition: the assembled residual, and each patch's
 * local solver from LAPACK on the assembled matrices. */
#include <math.h>

#include "fixture.h"
#include "lapack.h"
#include "reference.h"

void dposv_(const char *triangle, const int *n, const int *columns, double *a, const int *lda,
            double *b, const int *ldb, int *info, size_t);

enum { MOST = 2 * MAX_DEGREE - 1, LONGEST = 23 };

typedef struct {
    int first, count;
    double vector[MOST][MOST], value[MOST], stiffness[MOST];
} Eigenbasis;

static Eigenbasis eigenbasis(const Reference *r, int axis, int vertex) {
    if (axis >= r->mesh.dim) return (Eigenbasis){0, 1, {{1}}, {0}, {0}};
    int k = r->mesh.degree, n = r->nodes[axis];
    /* The unknowns within a cell of the vertex; a single cell's patch has all of its own. */
    Box unknowns = mesh_unknowns(&r->mesh, mesh_nodes(&r->mesh));
    Eigenbasis e = {.first = (int)max64(r->mesh.axis[axis].cells > 1 ? k * (vertex - 1) + 1 : 0,
                                        unknowns.lo[axis])};
    e.count = (int)min64(k * (vertex + 1), unknowns.hi[axis]) - e.first;
    double mass[MOST][MOST], work[8 * MOST];
    double *const *entry = r->entry[axis];
    for (int i = 0; i < e.count; i++) {
        for (int j = 0; j < e.count; j++) {
            int at = (e.first + i) * n + e.first + j;
            mass[i][j] = entry[0][at];
            e.vector[i][j] = r->form.rigidity * entry[2][at] + r->form.tension[axis] * entry[1][at];
        }
    }
    int type = 1, leading = MOST, room = 8 * MOST, info = 0;
    dsygv_(&type, "V", "U", &e.count, *e.vector, &leading, *mass, &leading, e.value, work, &room,
           &info, 1, 1);
    assert_int_equal(info, 0);
    for (int m = 0; m < e.count; m++)
        for (int i = 0; i < e.count; i++)
            for (int j = 0; j < e.count; j++)
                e.stiffness[m] +=
                    e.vector[m][i] * entry[1][(e.first + i) * n + e.first + j] * e.vector[m][j];
    return e;
}

typedef double Cube[MOST][MOST][MOST];

/* Each pass transforms the slowest index and makes it the fastest. */
static void transform(const Eigenbasis e[3], bool back, Cube u) {
    for (int a = 2; a >= 0; a--) {
        Cube out;
        Box outputs = {{0}, {e[a].count, e[(a + 1) % 3].count, e[(a + 2) % 3].count}};
        FOR_NODES (outputs, &(Mesh){0}, at, unused) {
            double sum = 0;
            for (int j = 0; j < e[a].count; j++)
                sum += (back ? e[a].vector[j][at[0]] : e[a].vector[at[0]][j]) * u[j][at[2]][at[1]];
            out[at[2]][at[1]][at[0]] = sum;
        }
        __builtin_memcpy(u, out, outputs.hi[2] * sizeof *out);
    }
}

static bh_local_solver local_solver;

/* By direction and vertex, for the present mesh. */
static Eigenbasis bases[3][LONGEST];

static void add_exact_solution(const Reference *r, Box nodes, const double *residual, double omega,
                               double *x) {
    int size = (int)box_volume(nodes), one = 1, info = 0, n = 0, row = 0;
    double *matrix = test_malloc(sizeof(double) * size * (size + 1)), *u = matrix + size * size;
    FOR_NODES (nodes, &r->mesh, at, i) {
        u[row++] = residual[i];
        FOR_NODES (nodes, &r->mesh, other, j) matrix[n++] = reference_entry(r, (int)i, (int)j);
    }
    dposv_("U", &size, &one, matrix, &size, u, &size, &info, 1);
    assert_int_equal(info, 0);
    FOR_NODES (nodes, &r->mesh, at, i) x[i] += omega * *u++;
    test_free(matrix);
}

static void add_local_solution(const Reference *r, const int64_t vertex[3], const double *residual,
                               double omega, double *x) {
    Eigenbasis e[3];
    Box nodes;
    FOR_AXES (a) {
        e[a] = bases[a][vertex[a]];
        nodes.lo[a] = e[a].first;
        nodes.hi[a] = e[a].first + e[a].count;
    }
    if (local_solver == BH_LOCAL_EXACT) {
        add_exact_solution(r, nodes, residual, omega, x);
        return;
    }
    static Cube u;
    FOR_NODES (nodes, &r->mesh, at, i)
        u[at[2] - e[2].first][at[1] - e[1].first][at[0] - e[0].first] = residual[i];
    transform(e, false, u);
    FOR_NODES (nodes, &r->mesh, at, i) {
        double diagonal = r->form.foundation;
        FOR_AXES (a) {
            int next = (a + 1) % 3;
            diagonal += e[a].value[at[a] - e[a].first] +
                        (local_solver == BH_LOCAL_FDM ? 0 : 2) * r->form.rigidity *
                            e[a].stiffness[at[a] - e[a].first] *
                            e[next].stiffness[at[next] - e[next].first];
        }
        u[at[2] - e[2].first][at[1] - e[1].first][at[0] - e[0].first] /= diagonal;
    }
    transform(e, true, u);
    FOR_NODES (nodes, &r->mesh, at, i)
        x[i] += omega * u[at[2] - e[2].first][at[1] - e[1].first][at[0] - e[0].first];
}

static int colour_of(int dim, const int64_t vertex[3]) {
    int64_t group = 0, square = 0;
    for (int a = 0; a < (dim == 2 ? 2 : 3); a++) {
        group += (vertex[a] + 3) % 2 << a;
        square += (vertex[a] + 3) / 2;
    }
    return (int)(2 * group + square % 2);
}

/* Of all the mesh's patches together. An open end leaves their smoothest modes far softer. */
static double condition_with_open_ends(const Reference *r, Box patches) {
    double least = r->form.foundation, most = least;
    for (int a = 0; a < r->mesh.dim; a++) {
        double lowest = INFINITY, highest = 0;
        for (int64_t v = patches.lo[a]; v < patches.hi[a]; v++) {
            lowest = fmin(lowest, bases[a][v].value[0]);
            highest = fmax(highest, bases[a][v].value[bases[a][v].count - 1]);
        }
        least += lowest;
        most += highest;
    }
    return most / least;
}

static void check_colour(Case *c, const Reference *reference, const Operator *matrix, double scale,
                         int colour) {
    const Mesh *mesh = &matrix->mesh;
    double *x = random_values(c, mesh, true), *b = random_values(c, mesh, true);
    double *residual = random_values(c, mesh, true);
    Vector x_vector = to_device(c, mesh, x, c->real), b_vector = to_device(c, mesh, b, c->real);
    Box patches = patches_of_cells(mesh, mesh_cells(mesh)), nodes = mesh_nodes(mesh);
    Smoothing job = {.matrix = matrix,
                     .x = &x_vector,
                     .b = &b_vector,
                     .colour = colour,
                     .omega = 0.9,
                     .skip_residual = colour == 5 || colour == EVERY_COLOUR};

    double before = largest_value(mesh, x);
    reference_apply(reference, x, residual);
    FOR_NODES (nodes, mesh, at, i) residual[i] = scale * b[i] - !job.skip_residual * residual[i];
    FOR_NODES (patches, mesh, vertex, i)
        if (colour == EVERY_COLOUR || colour_of(c->dim, vertex) == colour)
            add_local_solution(reference, vertex, residual, job.omega, x);

    Box hole = {{2, 3, 0}, {4, 9, 2}};
    BoxList parts[] = {box_shell(patches, hole), box_list(box_intersect(hole, patches))};
    for (int p = 0; p < 2; p++) {
        job.patches = parts[p];
        c->backend->smooth(c->device, &job);
    }
    /* Rough data is the worst case: round-off grows by the condition number of the patch, which
     * is about that of one direction with two cells and no lower-order terms. */
    Reference plain = reference_make(&(Mesh){2, c->degree, {{2, 1}, {2, 1}, {1, 1}}},
                                     &(Form){.rigidity = 1, .penalty = 1, .boundary_penalty = 2});
    Eigenbasis e = eigenbasis(&plain, 0, 1);
    reference_free(&plain);
    double condition = e.value[e.count - 1] / e.value[0];
    if (mesh_has_any_open_end(mesh))
        condition = fmax(condition, condition_with_open_ends(reference, patches));
    /* A patch that is the whole mesh cancels most of x, but not the round-off in its residual. */
    if (box_volume(patches) == 1) condition *= fmax(1, before / largest_value(mesh, x));
    assert_close(c, mesh, to_host(c, mesh, &x_vector), x, 4 * condition);
}

static void check_mesh(Case *c, Mesh mesh, int first_colour, int end_colour) {
    Weights weights = bh_form_weights(&general_form, &mesh);
    Operator matrix =
        bh_make_operator(&c->store, &c->basis, &general_form, &mesh, &weights, c->real);
    Box patches = patches_of_cells(&mesh, mesh_cells(&mesh));
    assert_true(bh_add_patch_tables(&c->store, &c->basis, &general_form, &weights, patches,
                                    &(LocalSolvers){.kind = local_solver}, &matrix));
    Reference reference = reference_make(&mesh, &general_form);
    FOR_AXES (a)
        for (int v = (int)patches.lo[a]; v < patches.hi[a]; v++)
            bases[a][v] = eigenbasis(&reference, a, v);
    for (int colour = first_colour; colour < end_colour; colour++)
        check_colour(c, &reference, &matrix, (double)weights.scale, colour);
    reference_free(&reference);
}

static void check_every_colour(Case *c) {
    check_mesh(c, case_mesh(c, 1, 2, 1), 0, 1);
    check_mesh(c, case_mesh(c, 3, 1, 2), 0, 3);
    check_mesh(
        c, c->dim == 2 ? case_mesh(c, LONGEST, 17, 1) : case_mesh(c, c->degree < 6 ? 5 : 4, 4, 4),
        0, colour_count(c->dim));
    /* Rows this long are loaded in trains. */
    if (c->dim == 3 && c->degree < 5) check_mesh(c, case_mesh(c, 17, 2, 3), 2, 4);
}

static void check_ends(Case *c) {
    const int counts[][3] = {{1, 1, 1}, {2, 3, 1}, {4, 1, 2}, {2, 2, 1}, {1, 4, 1}};
    if (c->dim == 3 && c->degree > (local_solver == BH_LOCAL_EXACT ? 2 : 4)) return;
    for (int pair = c->dim == 2 ? 0 : 7; pair < END_PAIRS; pair += c->dim == 2 ? 1 : 3) {
        const int *n = counts[(pair + c->degree) % 5];
        check_mesh(c, with_ends(case_mesh(c, n[0], n[1], n[2]), pair), 0, colour_count(c->dim));
    }
}

static void check_additive(Case *c) {
    check_mesh(c, case_mesh(c, c->dim == 2 ? 19 : 4, 3, 2), EVERY_COLOUR, 1);
}

/* A dense matrix of degree 7 in 3D takes seconds. */
static void check_exact(Case *c) {
    if (c->dim == 2 || c->degree <= 3)
        check_mesh(c, case_mesh(c, 5, 4, 3), 0, colour_count(c->dim));
    else
        check_mesh(c, case_mesh(c, c->degree < 6 ? 3 : 2, 1, c->degree < 6 ? 2 : 1), 0, 3);
}

static void every_colour_follows_the_definition(void **state) {
    local_solver = BH_LOCAL_FDM_CORRECTED;
    for_every_case(check_every_colour);
}

static void plain_diagonalization_and_atomic_sums(void **state) {
    local_solver = BH_LOCAL_FDM;
    for_every_case(check_additive);
}

static void patches_at_every_pair_of_ends(void **state) {
    local_solver = BH_LOCAL_FDM_CORRECTED;
    for_every_case(check_ends);
    local_solver = BH_LOCAL_EXACT;
    for_every_case(check_ends);
}

static void exact_local_solvers(void **state) {
    local_solver = BH_LOCAL_EXACT;
    for_every_case(check_exact);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_colour_follows_the_definition),
                                       cmocka_unit_test(plain_diagonalization_and_atomic_sums),
                                       cmocka_unit_test(patches_at_every_pair_of_ends),
                                       cmocka_unit_test(exact_local_solvers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
