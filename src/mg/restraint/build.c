#include <math.h>
#include <string.h>

#include "mg/restraint/restraint.h"

/* A spring this much less compliant than the plate is rigid in double precision. */
static const double RIGID = 1e-14;

/* The share of S that stands in for a rigid support's compliance where that must not be zero. */
static const double GIVE = 1e-3;

/* Gauss-Lobatto quadrature is exact for a basis function times a motion. */
static double share_of_length(const Basis *basis, const Mesh *mesh, int axis, int64_t node) {
    int k = mesh->degree, i = (int)(node % k);
    int64_t cells = mesh->axis[axis].cells;
    wide weight = 0;
    for (int j = 0; j <= k; j++) weight += basis->product[0][i][j];
    bool is_shared = i == 0 && (mesh_is_periodic(mesh, axis) || (node > 0 && node < cells * k));
    return (double)(weight * (1 + is_shared) / cells);
}

static Vector make_motion(Store *store, const Basis *basis, const System *system,
                          const Motion *motion, bool weighted) {
    const Mesh *mesh = &system->matrix.mesh;
    Box nodes = system->level->unknowns;
    Vector vector = bh_store_vector(store, FLOAT64, nodes);
    if (box_is_empty(nodes)) return vector;
    double *lines = bh_store_host(
        store, box_extent(nodes, 0) + box_extent(nodes, 1) + box_extent(nodes, 2), sizeof *lines);
    if (store->exhausted) return vector;
    double *next = lines;
    FOR_AXES (a) {
        for (int64_t node = nodes.lo[a]; node < nodes.hi[a]; node++) {
            int64_t cell = node / mesh->degree;
            wide t = (cell + basis->node[node % mesh->degree]) / mesh->axis[a].cells;
            double value = a == motion->axis ? (double)(motion->offset + motion->slope * t) : 1;
            *next++ =
                weighted && a < mesh->dim ? value * share_of_length(basis, mesh, a, node) : value;
        }
    }
    system->mg->backend->add_product(system->mg->device, &vector, nodes, lines);
    return vector;
}

static void build(Restraint *re, const System *system, Store *store, const Basis *basis,
                  const Motions *motions, const bh_support *supports) {
    re->points = bh_make_points(store, basis, system, supports, re->supports);
    for (int j = 0; j < re->motions; j++) {
        re->shape[j] = make_motion(store, basis, system, &motions->motion[j], false);
        re->mean[j] = make_motion(store, basis, system, &motions->motion[j], true);
    }
    re->z = bh_store_vector(store, FLOAT64, system->x.nodes);
    re->lever = bh_store_host(store, re->supports, sizeof *re->lever);
    re->flexibility = bh_store_host(store, (size_t)re->supports * re->supports, sizeof(double));
    re->equations = bh_make_lu(store, re->statics);
    re->stiffness = bh_make_lu(store, re->statics);
    double **lists[] = {&re->compliance, &re->unmet, &re->change, &re->work,
                        &re->of_z,       &re->of_p,  &re->pull};
    for (size_t n = 0; n < sizeof lists / sizeof *lists; n++)
        *lists[n] = bh_store_host(store, re->statics, sizeof(double));
    for (int i = 0; i < re->supports && !store->exhausted; i++) {
        re->compliance[i] = 1 / supports[i].stiffness;
        for (int j = 0; j < re->motions; j++)
            re->lever[i][j] =
                bh_motion_at(&motions->motion[j], &system->matrix.mesh, supports[i].point);
    }
}

void bh_add_restraints(System *systems, int count, Store *store, const Basis *basis,
                       const Form *form, const bh_support *supports, int support_count) {
    const Mesh *mesh = &systems->matrix.mesh;
    Motions motions = bh_soft_motions(form, mesh);
    int statics = support_count + motions.count;
    if (statics == 0) return;
    Restraint *all = bh_store_host(store, count, sizeof *all);
    double *found = bh_store_host(store, statics, sizeof *found), bedding = form->foundation;
    FOR_AXES (a) bedding *= mesh->axis[a].size;
    for (int l = 0; l < count && !store->exhausted; l++) {
        all[l] = (Restraint){support_count, motions.count, statics, (double)systems[l].level->scale,
                             bedding,       .found = found};
        build(&all[l], &systems[l], store, basis, &motions, supports);
        systems[l].restraint = &all[l];
    }
}

double bh_restraint_bytes(const Hierarchy *hierarchy, int count, int rank, const Form *form,
                          int64_t supports) {
    int motions = bh_soft_motions(form, &hierarchy->level[0].mesh).count;
    double nodes = 0;
    for (int l = 0; l < count && supports + motions > 0; l++) {
        const LevelPlan *plan = &hierarchy->level[l];
        Box cells = bh_rank_cells(&plan->partition, rank);
        nodes += (double)box_volume(bh_stored_nodes(&plan->mesh, cells, plan->reach)) +
                 2.0 * motions * (double)box_volume(mesh_owned_unknowns(&plan->mesh, cells));
    }
    return nodes * FLOAT64;
}

static void measure_flexibility(System *system) {
    Restraint *re = system->restraint;
    int m = re->supports;
    for (int j = 0; j < m; j++) {
        for (int i = 0; i < m; i++) re->work[i] = i == j;
        system->mg->backend->zero(system->mg->device, &system->r);
        bh_add_at_points(system, &re->points, 1, re->work, &system->r);
        bh_balanced_cycle(system, &system->r, &re->z);
        bh_read_points(system, &re->points, &re->z, re->work);
        for (int i = 0; i < m; i++) re->flexibility[i * m + j] = re->work[i] / re->scale;
        if (re->compliance[j] < RIGID * re->flexibility[j * m + j]) re->compliance[j] = 0;
    }
}

/* Fills in [D + own S + mirrored S^T, -G; G^T, e]. */
static void pose(const Restraint *re, double own, double mirrored, Lu *lu) {
    int m = re->supports, n = re->statics;
    memset(lu->entry, 0, (size_t)n * n * sizeof *lu->entry);
    for (int i = 0; i < m; i++) {
        for (int j = 0; j < m; j++)
            lu->entry[i * n + j] =
                own * re->flexibility[i * m + j] + mirrored * re->flexibility[j * m + i];
        lu->entry[i * n + i] += re->compliance[i];
        lu->unit[i] = 1 / sqrt(lu->entry[i * n + i]);
    }
    for (int j = m; j < n; j++) {
        double stiffness = lu->entry[j * n + j] = re->bedding;
        for (int i = 0; i < m; i++) {
            double lever = lu->entry[j * n + i] = re->lever[i][j - m];
            lu->entry[i * n + j] = -lever;
            stiffness += lever * lever / lu->entry[i * n + i];
        }
        lu->unit[j] = 1 / sqrt(stiffness);
    }
}

/* Eliminates in the supports' order, until a pivot is too near the rounding of S. */
static int first_crowded(Restraint *re, Real real) {
    int m = re->supports, n = re->statics;
    pose(re, 1, 0, &re->equations);
    double *a = re->equations.entry;
    const double *unit = re->equations.unit;
    re->least_pivot = 1;
    for (int k = 0; k < m; k++) {
        double pivot = a[k * n + k] * unit[k] * unit[k];
        if (!(pivot > (real == FLOAT32 ? 1e-4 : 1e-10))) return k;
        re->least_pivot = fmin(re->least_pivot, pivot);
        for (int i = k + 1; i < m; i++) {
            double factor = a[i * n + k] / a[k * n + k];
            for (int j = k + 1; j < m; j++) a[i * n + j] -= factor * a[k * n + j];
        }
    }
    return -1;
}

static void soften(Restraint *re) {
    int m = re->supports;
    for (int i = 0; i < m; i++) re->compliance[i] += GIVE * fabs(re->flexibility[i * m + i]);
    re->least_pivot = GIVE;
}

int bh_measure_restraints(System *systems, int count) {
    for (int l = 0; l < count && systems->restraint; l++) {
        Restraint *re = systems[l].restraint;
        measure_flexibility(&systems[l]);
        int crowded = first_crowded(re, systems->mg->cycle.real);
        if (crowded >= 0 && l == 0) return crowded;
        if (crowded >= 0) soften(re);
        pose(re, 1, 0, &re->equations);
        bh_factor_lu(&re->equations);
        pose(re, GIVE / 2, GIVE / 2, &re->stiffness);
        bh_factor_lu(&re->stiffness);
    }
    return -1;
}
