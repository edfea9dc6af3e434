#include "reference.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    long double coefficient[MAX_NODES];
} Polynomial;

/* The inner Gauss-Lobatto points of [-1, 1] in closed form, or as roots of a cubic in x^2. */
static long double lobatto(int k, int i) {
    if (2 * i < k) return -lobatto(k, k - i);
    if (2 * i == k || i == k) return i == k;
    int sign = i == k - 1 ? 1 : -1;
    if (k == 3) return sqrtl(1.0L / 5);
    if (k == 4) return sqrtl(3.0L / 7);
    if (k == 5) return sqrtl(1.0L / 3 + sign * 2 * sqrtl(7) / 21);
    if (k == 6) return sqrtl(5.0L / 11 + sign * 2 * sqrtl(5.0L / 3) / 11);
    long double s = (long double[]){0.04L, 0.35L, 0.76L}[i - 4];
    for (int step = 0; step < 20; step++)
        s -= (((429 * s - 495) * s + 135) * s - 5) / ((1287 * s - 990) * s + 135);
    return sqrtl(s);
}

static Polynomial expand_lagrange(int k, int i, int derivative) {
    Polynomial p = {{1}};
    for (int j = 0; j <= k; j++) {
        if (j == i) continue;
        for (int n = k; n >= 0; n--)
            p.coefficient[n] = ((n ? p.coefficient[n - 1] : 0) - lobatto(k, j) * p.coefficient[n]) /
                               (lobatto(k, i) - lobatto(k, j));
    }
    for (; derivative > 0; derivative--)
        for (int n = 0; n <= k; n++) p.coefficient[n] = n < k ? (n + 1) * p.coefficient[n + 1] : 0;
    return p;
}

static Polynomial lagrange(int k, int i, int derivative) {
    static Polynomial known[MAX_DEGREE + 1][MAX_NODES][3];
    Polynomial *p = &known[k][i][derivative];
    if (p->coefficient[k - derivative] == 0) *p = expand_lagrange(k, i, derivative);
    return *p;
}

static long double value(Polynomial p, long double x) {
    long double sum = 0;
    for (int n = MAX_DEGREE; n >= 0; n--) sum = sum * x + p.coefficient[n];
    return sum;
}

static long double integral_of_product(Polynomial p, Polynomial q) {
    long double sum = 0;
    for (int m = 0; m < MAX_NODES; m++)
        for (int n = m % 2; n < MAX_NODES; n += 2)
            sum += p.coefficient[m] * q.coefficient[n] * 2 / (m + n + 1);
    return sum;
}

long double reference_trace(int degree, int node, int derivative, long double x) {
    return value(lagrange(degree, node, derivative), x);
}

long double reference_integral(int degree, const int node[2], const int derivative[2]) {
    return integral_of_product(lagrange(degree, node[0], derivative[0]),
                               lagrange(degree, node[1], derivative[1]));
}

/* A derivative of a node's function inside one cell, at a point of [-1, 1]. */
static long double trace(const Mesh *mesh, int axis, int node, int cell, int derivative,
                         long double x) {
    int k = mesh->degree, local = node - k * cell;
    if (cell < 0 || cell >= mesh->axis[axis].cells || local < 0 || local > k) return 0;
    return value(lagrange(k, local, derivative), x) *
           powl(2 / mesh_spacing(mesh, axis), derivative);
}

static void add_face(Reference *r, int axis, int face) {
    const Mesh *mesh = &r->mesh;
    int k = mesh->degree, n = r->nodes[axis];
    bool inner = face > 0 && face < mesh->axis[axis].cells;
    End end = mesh->axis[axis].end[face > 0];
    if (!inner && (end == END_SUPPORTED || end == END_FREE)) return;
    double penalty = inner                ? r->form.penalty
                     : end == END_CLAMPED ? r->form.boundary_penalty
                                          : 2 * r->form.penalty;
    double sigma = penalty * k * (k + 1) / mesh_spacing(mesh, axis);
    long double jump[2 * MAX_DEGREE + 1], mean[2 * MAX_DEGREE + 1];
    int first = k * (face - 1);
    for (int i = 0; i <= 2 * k; i++) {
        int node = first + i;
        jump[i] = trace(mesh, axis, node, face - 1, 1, 1) - trace(mesh, axis, node, face, 1, -1);
        mean[i] = (trace(mesh, axis, node, face - 1, 2, 1) + trace(mesh, axis, node, face, 2, -1)) /
                  (inner ? 2 : 1);
    }
    for (int i = face ? 0 : k; i <= 2 * k && first + i < n; i++)
        for (int j = face ? 0 : k; j <= 2 * k && first + j < n; j++)
            r->entry[axis][2][(first + i) * n + first + j] +=
                (double)(sigma * jump[i] * jump[j] - mean[i] * jump[j] - jump[i] * mean[j]);
}

/* The test function's value times the trial function's outward slope, on a free edge. */
static void add_free_edge(Reference *r, int axis, int end) {
    int k = r->mesh.degree, n = r->nodes[axis], cell = end ? (int)r->mesh.axis[axis].cells - 1 : 0,
        side = 2 * end - 1;
    for (int j = k * cell; j <= k * (cell + 1); j++) {
        double term = (double)(side * trace(&r->mesh, axis, j, cell, 1, side));
        r->entry[axis][OF_TRIAL_SLOPE][end * (n - 1) * n + j] += term;
        r->entry[axis][OF_TEST_SLOPE][j * n + end * (n - 1)] += term;
    }
}

static void assemble_axis(Reference *r, int axis) {
    int k = r->mesh.degree, n = r->nodes[axis];
    for (int d = 0; d < FACTORS; d++) r->entry[axis][d] = calloc((size_t)n * n, sizeof(double));
    if (axis >= r->mesh.dim) {
        r->entry[axis][0][0] = 1;
        return;
    }
    for (int d = 0; d < 3; d++) {
        long double factor = powl(2 / mesh_spacing(&r->mesh, axis), 2 * d - 1);
        for (int i = 0; i <= k; i++) {
            for (int j = 0; j <= k; j++) {
                long double term =
                    factor * integral_of_product(lagrange(k, i, d), lagrange(k, j, d));
                for (int first = 0; first < n - 1; first += k)
                    r->entry[axis][d][(first + i) * n + first + j] += (double)term;
            }
        }
    }
    for (int face = 0; face <= r->mesh.axis[axis].cells; face++) add_face(r, axis, face);
    for (int end = 0; end < 2; end++)
        if (r->mesh.axis[axis].end[end] == END_FREE) add_free_edge(r, axis, end);
}

Reference reference_make(const Mesh *mesh, const Form *form) {
    Reference r = {.mesh = *mesh, .form = *form, .size = 1};
    FOR_AXES (a) {
        r.nodes[a] = a < mesh->dim ? (int)mesh->axis[a].cells * mesh->degree + 1 : 1;
        r.size *= r.nodes[a];
        assemble_axis(&r, a);
    }
    return r;
}

void reference_free(Reference *r) {
    FOR_AXES (a)
        for (int d = 0; d < FACTORS; d++) free(r->entry[a][d]);
}

/* The coefficient of the product of 1D matrices with these orders of derivative. */
static double coefficient(const Form *form, const int order[3]) {
    if (order[0] > 2 || order[1] > 2) { /* the free edges' terms, which 3D does not have */
        int sign = order[0] == 1 || order[1] == 1
                       ? -1
                       : order[0] + order[1] == OF_TRIAL_SLOPE + OF_TEST_SLOPE;
        return order[2] ? 0 : sign * form->poisson_ratio * form->rigidity;
    }
    int total = order[0] + order[1] + order[2];
    bool pure = order[0] == 2 || order[1] == 2 || order[2] == 2;
    if (total == 2) return form->rigidity * (pure ? 1 : 2);
    return total == 0 ? form->foundation : total == 1 ? form->tension[order[1] + 2 * order[2]] : 0;
}

double reference_entry(const Reference *r, int row, int column) {
    int at[3];
    FOR_AXES (a) {
        at[a] = row % r->nodes[a] * r->nodes[a] + column % r->nodes[a];
        row /= r->nodes[a], column /= r->nodes[a];
    }
    double sum = 0;
    int factors = r->mesh.dim == 2 ? FACTORS : 3;
    for (int x = 0; x < factors; x++)
        for (int y = 0; y < factors; y++)
            for (int z = 0; z == 0 || x + y + z <= 2; z++)
                sum += coefficient(&r->form, (int[]){x, y, z}) * r->entry[0][x][at[0]] *
                       r->entry[1][y][at[1]] * r->entry[2][z][at[2]];
    return sum;
}

static void apply_along(const Reference *r, int axis, int order, const double *in, double *out) {
    int n = r->nodes[axis], stride = 1, band = 2 * r->mesh.degree;
    for (int a = 0; a < axis; a++) stride *= r->nodes[a];
    for (int at = 0; at < r->size; at++) out[at] = 0;
    for (int line = 0; line < r->size; line += n * stride) {
        for (int i = 0; i < n; i++) {
            for (int j = i > band ? i - band : 0; j < n && j <= i + band; j++) {
                double entry = r->entry[axis][order][i * n + j];
                for (int s = 0; s < stride && entry != 0; s++)
                    out[line + i * stride + s] += entry * in[line + j * stride + s];
            }
        }
    }
}

void reference_apply(const Reference *r, const double *x, double *y) {
    double *first = calloc(2 * (size_t)r->size, sizeof *first), *second = first + r->size;
    for (int i = 0; i < r->size; i++) y[i] = 0;
    for (int code = 0; code < FACTORS * FACTORS * 3; code++) {
        const int order[3] = {code % FACTORS, code / FACTORS % FACTORS, code / FACTORS / FACTORS};
        double factor = coefficient(&r->form, order);
        if (factor == 0 || (r->mesh.dim == 3 && (order[0] > 2 || order[1] > 2))) continue;
        apply_along(r, 0, order[0], x, first);
        apply_along(r, 1, order[1], first, second);
        apply_along(r, 2, order[2], second, first);
        for (int i = 0; i < r->size; i++) y[i] += factor * first[i];
    }
    free(first);
}

double reference_coordinate(const Mesh *mesh, int axis, int node) {
    int cell = node / mesh->degree;
    return (double)(cell + (1 + lobatto(mesh->degree, node % mesh->degree)) / 2) *
           mesh_spacing(mesh, axis);
}

double reference_function(const Mesh *mesh, int axis, int node, double x) {
    double position = x / mesh_spacing(mesh, axis);
    int cell = (int)fmin(position, (double)mesh->axis[axis].cells - 1);
    return (double)trace(mesh, axis, node, cell, 0, 2 * (position - cell) - 1);
}
