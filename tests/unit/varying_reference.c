#include "varying_reference.h"

#include <math.h>

enum { SPAN = 2 * MAX_DEGREE + 1 };

/* A term's factor along one direction, between the test and trial functions from node `first` on.
 */
typedef struct {
    int first, count;
    double entry[SPAN][SPAN];
} Factor;

/* What a face takes of a function: the weights of the nodes of its two cells. */
typedef struct {
    double value[SPAN], jump[SPAN], curvatures[SPAN];
} Traces;

typedef struct {
    const Plate *plate;
    const double *x;
    double *y;
} Product;

static int wrapped(const Plate *p, int axis, int index, int per_cell) {
    int period = (int)p->mesh.axis[axis].cells * per_cell;
    return mesh_is_periodic(&p->mesh, axis) ? (index + period) % period : index;
}

static double width(const Plate *p, int axis, int cell) {
    const Axis *along = &p->mesh.axis[axis];
    cell = wrapped(p, axis, cell, 1);
    return cell < 0 || cell >= along->cells ? 0 : along->lines[cell + 1] - along->lines[cell];
}

/* Of the cell with index `own` along an axis and `other` across it. */
static double rigidity(const Plate *p, int axis, int own, int other) {
    if (width(p, axis, own) == 0 || width(p, !axis, other) == 0) return 0;
    int x = wrapped(p, 0, axis ? other : own, 1), y = wrapped(p, 1, axis ? own : other, 1);
    return p->form.rigidity * p->rigidity[y * p->mesh.axis[0].cells + x];
}

/* Nodes beyond an end have no weight, and are not read. */
static double weigh_row(const Factor *factor, int i, const int node[SPAN], const double *row) {
    double sum = 0;
    for (int j = 0; j < factor->count; j++)
        if (factor->entry[i][j] != 0) sum += factor->entry[i][j] * row[node[j]];
    return sum;
}

/* The first factor goes along the axis. */
static void add(const Product *job, int axis, double weight, Factor one, Factor other) {
    const Plate *p = job->plate;
    const Factor *f[2] = {axis ? &other : &one, axis ? &one : &other};
    int k = p->mesh.degree, row = (int)p->mesh.axis[0].cells * k + 1, node[2][SPAN];
    for (int a = 0; a < 2; a++)
        for (int i = 0; i < f[a]->count; i++) node[a][i] = wrapped(p, a, f[a]->first + i, k);
    for (int s = 0; s < f[1]->count && weight != 0; s++) {
        if (node[1][s] < 0 || node[1][s] > p->mesh.axis[1].cells * k) continue;
        for (int i = 0; i < f[0]->count; i++) {
            double sum = weigh_row(f[0], i, node[0], job->x + node[1][s] * row);
            for (int r = 0; r < f[1]->count && sum != 0; r++)
                if (f[1]->entry[r][s] != 0)
                    job->y[node[1][r] * row + node[0][i]] += weight * f[1]->entry[r][s] * sum;
        }
    }
}

/* The integral over a cell of a derivative of the test function times one of the trial function. */
static Factor integral(const Plate *p, int axis, int cell, int test, int trial) {
    static Factor known[MAX_DEGREE + 1][3][3];
    int k = p->mesh.degree;
    Factor *unit = &known[k][test][trial];
    for (int n = 0; !unit->count && n < (k + 1) * (k + 1); n++)
        unit->entry[n / (k + 1)][n % (k + 1)] =
            (double)reference_integral(k, (int[]){n / (k + 1), n % (k + 1)}, (int[]){test, trial});
    unit->count = k + 1;
    Factor factor = *unit;
    factor.first = cell * k;
    double scale = pow(2 / width(p, axis, cell), test + trial - 1);
    for (int i = 0; i <= k; i++)
        for (int j = 0; j <= k; j++) factor.entry[i][j] *= scale;
    return factor;
}

/* Each curvature is weighted by its cell's width. */
static Traces traces(const Plate *p, int axis, int face) {
    Traces t = {0};
    int k = p->mesh.degree;
    t.value[k] = 1;
    for (int above = 0; above < 2; above++) {
        double h = width(p, axis, face - 1 + above), side = 1 - 2 * above;
        for (int j = 0; j <= k && h > 0; j++) {
            t.jump[above * k + j] += side * (double)reference_trace(k, j, 1, side) * 2 / h;
            t.curvatures[above * k + j] += (double)reference_trace(k, j, 2, side) * 4 / h;
        }
    }
    return t;
}

static Factor outer(const Plate *p, int face, const double *test, const double *trial) {
    int k = p->mesh.degree;
    Factor factor = {.first = (face - 1) * k, .count = 2 * k + 1};
    for (int i = 0; i <= 2 * k; i++)
        for (int j = 0; j <= 2 * k; j++) factor.entry[i][j] = test[i] * trial[j];
    return factor;
}

/* The harmonic mean; INFINITY where there is no face. */
static double face_rigidity(const Plate *p, int axis, int face, int cell) {
    double compliance = 0, span = 0;
    for (int c = face - 1; c <= face && width(p, !axis, cell) > 0; c++) {
        double h = width(p, axis, c);
        if (h == 0 && p->mesh.axis[axis].end[face > 0] == END_FREE) return 0;
        if (h > 0 && rigidity(p, axis, c, cell) == 0) return 0;
        if (h > 0) compliance += h / rigidity(p, axis, c, cell), span += h;
    }
    return span > 0 ? span / compliance : INFINITY;
}

/* Each axis adds its own terms, and half of the others. */
static void add_cell(const Product *job, int a, int own, int other) {
    const Plate *p = job->plate;
    double d = rigidity(p, a, own, other), nu = p->form.poisson_ratio;
    if (d == 0) return;
    double alpha = p->form.foundation *
                   p->foundation[(a ? own : other) * p->mesh.axis[0].cells + (a ? other : own)];
    add(job, a, d, integral(p, a, own, 2, 2), integral(p, !a, other, 0, 0));
    add(job, a, d * nu, integral(p, a, own, 2, 0), integral(p, !a, other, 0, 2));
    add(job, a, d * (1 - nu), integral(p, a, own, 1, 1), integral(p, !a, other, 1, 1));
    add(job, a, p->form.tension[a], integral(p, a, own, 1, 1), integral(p, !a, other, 0, 0));
    add(job, a, alpha / 2, integral(p, a, own, 0, 0), integral(p, !a, other, 0, 0));
}

static void add_face(const Product *job, int a, int face, int cell) {
    const Plate *p = job->plate;
    Traces t = traces(p, a, face);
    double below = width(p, a, face - 1), above = width(p, a, face);
    double mean = face_rigidity(p, a, face, cell), w = mean / (below + above);
    double nu = p->form.poisson_ratio, k = p->mesh.degree, penalty = 2 * p->form.penalty;
    add(job, a, -nu * mean, outer(p, face, t.jump, t.value), integral(p, !a, cell, 0, 2));
    add(job, a, -nu * mean, outer(p, face, t.value, t.jump), integral(p, !a, cell, 2, 0));
    End end = p->mesh.axis[a].end[face > 0];
    if (below * above == 0 && end == END_SUPPORTED) return;
    if (below * above == 0 && end == END_CLAMPED) penalty = p->form.boundary_penalty;
    Factor mass = integral(p, !a, cell, 0, 0);
    add(job, a, penalty * k * (k + 1) * w, outer(p, face, t.jump, t.jump), mass);
    add(job, a, -w, outer(p, face, t.jump, t.curvatures), mass);
    add(job, a, -w, outer(p, face, t.curvatures, t.jump), mass);
}

static void add_vertex(const Product *job, int a, int own, int other) {
    const Plate *p = job->plate;
    double least = INFINITY;
    for (int n = -1; n <= 0; n++)
        least = fmin(
            least, fmin(face_rigidity(p, a, own, other + n), face_rigidity(p, !a, other, own + n)));
    Traces along = traces(p, a, own), across = traces(p, !a, other);
    add(job, a, p->form.poisson_ratio * least, outer(p, own, along.jump, along.value),
        outer(p, other, across.value, across.jump));
}

void plate_apply(const Plate *plate, const double *x, double *y) {
    const Mesh *mesh = &plate->mesh;
    for (int64_t n = 0; n < box_volume(mesh_nodes(mesh)); n++) y[n] = 0;
    Product job = {plate, x, y};
    for (int a = 0; a < 2; a++) {
        int64_t cells = mesh->axis[a].cells, across = mesh->axis[!a].cells;
        for (int own = 0; own < cells + !mesh_is_periodic(mesh, a); own++) {
            for (int other = 0; other < across + !mesh_is_periodic(mesh, !a); other++) {
                if (own < cells && other < across) add_cell(&job, a, own, other);
                if (other < across) add_face(&job, a, own, other);
                add_vertex(&job, a, own, other);
            }
        }
    }
}
