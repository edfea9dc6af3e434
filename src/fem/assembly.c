#include "fem/assembly.h"

#include <string.h>

#include "base/axis.h"
#include "fem/dense.h"

enum { ABSENT = -1 };

typedef struct {
    const Form *form;
    const Weights *weights;
    const Mesh *mesh;
    int degree;
    double product[3][MAX_NODES][MAX_NODES];
    double outward[2][MAX_NODES], curvature[2][MAX_NODES];
    Box nodes;
    double *matrix;
    TermVisitor visitor; /* if set, it gets the terms instead */
} Assembly;

static int place_of(const Assembly *job, int axis, int64_t node) {
    const Mesh *mesh = job->mesh;
    int64_t period = mesh->axis[axis].cells * job->degree, place = node - job->nodes.lo[axis];
    if (mesh_is_periodic(mesh, axis))
        place -= floor_div(place, period) * period;
    else if (node < !mesh_is_open(mesh, axis, 0) || node >= period + mesh_is_open(mesh, axis, 1))
        return ABSENT;
    return place >= 0 && place < box_extent(job->nodes, axis) ? (int)place : ABSENT;
}

/* The first factor goes along `axis`. */
static void add_product(const Assembly *job, int axis, const Factor *one, const Factor *other) {
    const Factor *along[2] = {axis ? other : one, axis ? one : other};
    if (job->visitor.visit) {
        job->visitor.visit(job->visitor.context, along);
        return;
    }
    int place[2][SPAN], index[2][SPAN], count[2] = {0, 0};
    for (int a = 0; a < 2; a++) {
        for (int i = 0; i < along[a]->count; i++) {
            place[a][count[a]] = place_of(job, a, along[a]->first + i);
            index[a][count[a]] = i;
            count[a] += place[a][count[a]] != ABSENT;
        }
    }
    int64_t width = box_extent(job->nodes, 0), size = box_volume(job->nodes);
    for (int r = 0; r < count[1]; r++) {
        for (int c = 0; c < count[1]; c++) {
            double factor = along[1]->entry[index[1][r]][index[1][c]];
            double *block = job->matrix + (place[1][r] * size + place[1][c]) * width;
            for (int i = 0; i < count[0] && factor != 0; i++)
                for (int j = 0; j < count[0]; j++)
                    block[place[0][i] * size + place[0][j]] +=
                        factor * along[0]->entry[index[0][i]][index[0][j]];
        }
    }
}

/* A combination of a cell's M, L and B. */
static Factor of_cell(const Assembly *job, int64_t cell, double mass, double stiffness,
                      double bending) {
    Factor factor = {.first = cell * job->degree, .count = job->degree + 1};
    for (int i = 0; i <= job->degree; i++)
        for (int j = 0; j <= job->degree; j++)
            factor.entry[i][j] = mass * job->product[0][i][j] + stiffness * job->product[1][i][j] +
                                 bending * job->product[2][i][j];
    return factor;
}

/* Adds multiples of G and of its transpose. */
static void add_end(const Assembly *job, int end, double plain, double transposed, Factor *factor) {
    for (int j = 0; j <= job->degree; j++) {
        factor->entry[end * job->degree][j] += plain * job->outward[end][j];
        factor->entry[j][end * job->degree] += transposed * job->outward[end][j];
    }
}

static const CellCoefficients *beside(const Assembly *job, const int64_t cell[2], int axis,
                                      int across, int along) {
    return map_cell(job->mesh->map, cell[0] + (axis ? along : across),
                    cell[1] + (axis ? across : along));
}

/* Each direction takes half of the terms that belong to both. */
static void add_cell(const Assembly *job, const int64_t cell[2], int axis) {
    const AxisWeights *weights = job->weights->axis;
    const CellCoefficients *own = beside(job, cell, axis, 0, 0);
    double p = axis_relative_width(&job->mesh->axis[axis], cell[axis]),
           q = axis_relative_width(&job->mesh->axis[!axis], cell[!axis]);
    if (p * q == 0) return;
    Factor one = of_cell(job, cell[axis], (double)weights->foundation * own->foundation * p * q / 2,
                         (double)weights[axis].tension * (own->rigidity > 0) * q / p,
                         (double)weights[axis].bending * own->rigidity * q / (p * p * p));
    Factor other = of_cell(job, cell[!axis], 1, 0, 0);
    add_product(job, axis, &one, &other);

    double twist = (double)(weights[0].twist * weights[1].twist) / (p * q),
           edge = twist * job->form->poisson_ratio / 2, excess[2];
    one = of_cell(job, cell[axis], 0, twist * own->rigidity / 2, 0);
    for (int end = 0; end < 2; end++) {
        excess[end] = own->rigidity - beside(job, cell, axis, end, 0)->face[axis];
        add_end(job, end, -edge * excess[end], -edge * excess[end], &one);
    }
    other = of_cell(job, cell[!axis], 0, 1, 0);
    add_product(job, axis, &one, &other);

    for (int side = 0; side < 2 && edge != 0; side++) {
        one = of_cell(job, cell[axis], 0, 0, 0);
        other = of_cell(job, cell[!axis], 0, 0, 0);
        for (int end = 0; end < 2; end++)
            add_end(job, end,
                    edge * (excess[end] - beside(job, cell, axis, 0, side)->face[!axis] +
                            beside(job, cell, axis, end, side)->vertex),
                    0, &one);
        add_end(job, side, 0, 1, &other);
        add_product(job, axis, &one, &other);
    }
}

static void add_lower_face(const Assembly *job, const int64_t cell[2], int axis) {
    const Axis *across = &job->mesh->axis[axis];
    double rigidity = beside(job, cell, axis, 0, 0)->face[axis];
    if (rigidity == 0) return;
    FaceWeights face = bh_face_weights(job->form, job->mesh, axis, cell[axis]);
    if (face.share == 0) return;
    int k = job->degree;
    double jump[SPAN] = {0}, mean[SPAN] = {0}, span = 0;
    for (int above = 0; above < 2; above++) {
        double width = axis_relative_width(across, cell[axis] - 1 + above);
        span += width;
        for (int j = 0; j <= k && width > 0; j++) {
            jump[above * k + j] += job->outward[!above][j] / width;
            mean[above * k + j] += job->curvature[!above][j] / width;
        }
    }
    double weight = (double)job->weights->axis[axis].bending * rigidity / span *
                    axis_relative_width(&job->mesh->axis[!axis], cell[!axis]);
    double penalty = (double)(face.penalty / face.share);
    Factor one = {.first = (cell[axis] - 1) * k, .count = 2 * k + 1},
           other = of_cell(job, cell[!axis], 1, 0, 0);
    for (int i = 0; i <= 2 * k; i++)
        for (int j = 0; j <= 2 * k; j++)
            one.entry[i][j] =
                weight * (penalty * jump[i] * jump[j] - jump[i] * mean[j] - mean[i] * jump[j]);
    add_product(job, axis, &one, &other);
}

static void tabulate(const Basis *basis, Assembly *job) {
    for (int i = 0; i <= job->degree; i++) {
        for (int end = 0; end < 2; end++) {
            job->outward[end][i] = (double)((2 * end - 1) * basis->slope[end][i]);
            job->curvature[end][i] = (double)basis->curvature[end][i];
        }
        for (int d = 0; d < 3; d++)
            for (int j = 0; j <= job->degree; j++)
                job->product[d][i][j] = (double)basis->product[d][i][j];
    }
}

void bh_assemble_nodes(const Basis *basis, const Form *form, const Weights *weights,
                       const Mesh *mesh, Box nodes, double *matrix) {
    Assembly job = {form, weights, mesh, basis->degree, .nodes = nodes, .matrix = matrix};
    tabulate(basis, &job);
    memset(matrix, 0, box_volume(nodes) * box_volume(nodes) * sizeof *matrix);
    int64_t lo[2], hi[2], cell[2];
    for (int a = 0; a < 2; a++) {
        lo[a] = floor_div(nodes.lo[a] - 1, job.degree);
        hi[a] = floor_div(nodes.hi[a] - 1, job.degree) + 2; /* with the face above the last */
        if (mesh_is_periodic(mesh, a)) hi[a] = min64(hi[a], lo[a] + mesh->axis[a].cells);
    }
    for (cell[1] = lo[1]; cell[1] < hi[1]; cell[1]++) {
        for (cell[0] = lo[0]; cell[0] < hi[0]; cell[0]++) {
            for (int a = 0; a < 2; a++) {
                add_cell(&job, cell, a);
                add_lower_face(&job, cell, a);
            }
        }
    }
}

void bh_visit_terms(const Basis *basis, const Form *form, const Weights *weights, const Mesh *mesh,
                    const int64_t cell[2], TermVisitor visitor) {
    Assembly job = {form, weights, mesh, basis->degree, .visitor = visitor};
    tabulate(basis, &job);
    for (int a = 0; a < 2; a++) {
        add_cell(&job, cell, a);
        add_lower_face(&job, cell, a);
    }
}

static bool invert_with_shift(int64_t count, double shift, double *matrix) {
    /* No other diagonal entry of the inverse is as large as this one's. */
    const double stand_in = 0x1p-1000;
    for (double *entry = matrix; entry < matrix + count * count; entry += count + 1)
        *entry = *entry == 0 ? stand_in : *entry * (1 + shift);
    if (!bh_invert_definite((int)count, matrix)) return false;
    for (double *entry = matrix; entry < matrix + count * count; entry += count + 1)
        if (*entry >= 0.5 / stand_in) *entry = 0;
    return true;
}

/* Where a stiff part floats in a very soft one, the rounding of its entries can outweigh the soft
 * part's. A little more on the diagonal then gives an inverse that still preconditions. */
bool bh_invert_nodes(const Basis *basis, const Form *form, const Weights *weights, const Mesh *mesh,
                     Box nodes, double *inverse) {
    static const double shifts[] = {0, 1e-15, 1e-13};
    for (size_t n = 0; n < sizeof shifts / sizeof *shifts; n++) {
        bh_assemble_nodes(basis, form, weights, mesh, nodes, inverse);
        if (invert_with_shift(box_volume(nodes), shifts[n], inverse)) return true;
    }
    return false;
}
