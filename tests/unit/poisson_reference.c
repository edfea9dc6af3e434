#include "poisson_reference.h"

#include <math.h>

#include "reference.h"

typedef struct {
    int rows, columns;
    double *entry;
} Matrix;

static Matrix zero_matrix(Case *c, const Axis *rows, const Axis *columns) {
    Matrix m = {(int)rows->cells * (c->degree + 1), (int)columns->cells * (c->degree + 1), NULL};
    m.entry = bh_store_host(&c->store, (size_t)m.rows * m.columns, sizeof *m.entry);
    return m;
}

static Matrix cell_integrals(Case *c, const Axis *axis, int derivative) {
    Matrix m = zero_matrix(c, axis, axis);
    int n = c->degree + 1;
    double scale = pow(2 * (double)axis->cells / axis->size, 2 * derivative - 1);
    for (int i = 0; i < n * n; i++) {
        double entry = scale * (double)reference_integral(c->degree, (int[]){i / n, i % n},
                                                          (int[]){derivative, derivative});
        for (int first = 0; first < m.rows; first += n)
            m.entry[(first + i / n) * m.rows + first + i % n] = entry;
    }
    return m;
}

/* sigma [u][v] - {u'}[v] - [u]{v'}, where [u] sums u times the outward normal over both sides. */
static void add_face(const Case *c, const Axis *axis, const Form *form, int face, Matrix m) {
    int k = c->degree, n = k + 1;
    bool inner = face > 0 && face < axis->cells;
    double h = axis->size / (double)axis->cells, jump[2 * MAX_NODES], mean[2 * MAX_NODES];
    double sigma = (inner ? form->penalty : form->boundary_penalty) * k * (k + 1) / h;
    for (int i = 0; i < 2 * n; i++) {
        int normal = i < n ? 1 : -1;
        jump[i] = normal * (double)reference_trace(k, i % n, 0, normal);
        mean[i] = (inner ? 0.5 : 1) * (double)reference_trace(k, i % n, 1, normal) * 2 / h;
    }
    int begin = face > 0 ? 0 : n, end = face < axis->cells ? 2 * n : n, first = (face - 1) * n;
    for (int i = begin; i < end; i++)
        for (int j = begin; j < end; j++)
            m.entry[(first + i) * m.rows + first + j] +=
                sigma * jump[i] * jump[j] - mean[j] * jump[i] - jump[j] * mean[i];
}

/* `extent` is that of x, and becomes that of the result. */
static double *multiply_along(Case *c, Matrix m, int axis, int64_t extent[3], const double *x) {
    int64_t width = 1, lines = 1;
    FOR_AXES (a) *(a < axis ? &width : &lines) *= a == axis ? 1 : extent[a];
    extent[axis] = m.rows;
    double *y = bh_store_host(&c->store, width * m.rows * lines, sizeof *y);
    for (int64_t n = 0; n < (int64_t)m.rows * m.columns; n++)
        for (int64_t i = 0; m.entry[n] != 0 && i < width * lines; i++)
            y[(i / width * m.rows + n / m.columns) * width + i % width] +=
                m.entry[n] * x[(i / width * m.columns + n % m.columns) * width + i % width];
    return y;
}

double *poisson_product(Case *c, const Mesh *mesh, const Form *form, const double *x) {
    Box nodes = mesh_nodes(mesh);
    double *sum = bh_store_host(&c->store, box_volume(nodes), sizeof *sum);
    for (int derived = 0; derived < mesh->dim; derived++) {
        const double *term = x;
        for (int a = 0; a < mesh->dim; a++) {
            Matrix m = cell_integrals(c, &mesh->axis[a], a == derived);
            for (int face = 0; a == derived && face <= mesh->axis[a].cells; face++)
                add_face(c, &mesh->axis[a], form, face, m);
            term = multiply_along(c, m, a, nodes.hi, term);
        }
        for (int64_t i = 0; i < box_volume(nodes); i++) sum[i] += term[i];
    }
    return sum;
}

static Matrix interpolation(Case *c, const Axis *from, const Axis *to) {
    bool restricting = to->cells < from->cells;
    double ratio = (double)min64(from->cells, to->cells) / (double)max64(from->cells, to->cells);
    const Mesh unit = {.dim = 2, .degree = c->degree, .axis = {{1, 1}}};
    Matrix m = zero_matrix(c, to, from);
    for (int i = 0, n = c->degree + 1; i < (restricting ? m.columns : m.rows); i++) {
        int own = i / n;
        double within = reference_coordinate(&unit, 0, i % n), x = (own + within) * ratio;
        int cell = (int)(x + (i % n == c->degree ? -1e-9 : 1e-9));
        for (int j = 0; j < n; j++)
            m.entry[restricting ? (cell * n + j) * m.columns + i : i * m.columns + cell * n + j] =
                (double)reference_trace(c->degree, j, 0, 2 * (x - cell) - 1);
    }
    return m;
}

double *poisson_transfer(Case *c, const Mesh *from, const Mesh *to, const double *x) {
    Box nodes = mesh_nodes(from);
    double *y = NULL;
    for (int a = 0; a < from->dim; a++, x = y)
        y = multiply_along(c, interpolation(c, &from->axis[a], &to->axis[a]), a, nodes.hi, x);
    return y;
}
