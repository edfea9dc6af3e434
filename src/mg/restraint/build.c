#include <math.h>

#include "mg/restraint/restraint.h"

/* Gauss-Lobatto quadrature is exact for a basis function times a motion. */
static double share_of_length(const Basis *basis, const Mesh *mesh, int axis, int64_t node) {
    int k = mesh->degree, i = (int)(node % k);
    int64_t cells = mesh->axis[axis].cells;
    wide weight = 0;
    for (int j = 0; j <= k; j++) weight += basis->product[0][i][j];
    bool is_shared = i == 0 && (mesh_is_periodic(mesh, axis) || (node > 0 && node < cells * k));
    return (double)(weight * (1 + is_shared) / cells);
}

/* The motions that the restraints use, as combinations of the plain ones. */
typedef struct {
    Motions plain;
    double row[MOST_MOTIONS][MOST_MOTIONS];
} Frame;

static void fill_lines(const Basis *basis, const Mesh *mesh, Box nodes, Motion motion,
                       bool weighted, double *lines) {
    FOR_AXES (a) {
        for (int64_t node = nodes.lo[a]; node < nodes.hi[a]; node++) {
            int64_t cell = node / mesh->degree;
            wide t = (cell + basis->node[node % mesh->degree]) / mesh->axis[a].cells;
            double value = a == motion.axis ? (double)(motion.offset + motion.slope * t) : 1;
            *lines++ =
                weighted && a < mesh->dim ? value * share_of_length(basis, mesh, a, node) : value;
        }
    }
}

static Vector make_motion(Store *store, const Basis *basis, const System *system,
                          const Frame *frame, int index, bool weighted) {
    Box nodes = system->level->unknowns;
    Vector vector = bh_store_vector(store, FLOAT64, nodes);
    if (box_is_empty(nodes)) return vector;
    double *lines = bh_store_host(
        store, box_extent(nodes, 0) + box_extent(nodes, 1) + box_extent(nodes, 2), sizeof *lines);
    for (int j = 0; j < frame->plain.count && !store->exhausted; j++) {
        Motion part = frame->plain.motion[j];
        part.offset *= frame->row[index][j];
        part.slope *= frame->row[index][j];
        fill_lines(basis, &system->matrix.mesh, nodes, part, weighted, lines);
        system->mg->backend->add_product(system->mg->device, &vector, nodes, lines);
    }
    return vector;
}

static void build(Restraint *re, const System *system, Store *store, const Basis *basis,
                  const Frame *frame, const bh_support *supports) {
    re->points = bh_make_points(store, basis, system, supports, re->supports);
    for (int j = 0; j < re->motions; j++) {
        re->shape[j] = make_motion(store, basis, system, frame, j, false);
        re->mean[j] = make_motion(store, basis, system, frame, j, true);
    }
    re->z = bh_store_vector(store, FLOAT64, system->x.nodes);
    re->lever = bh_store_host(store, re->supports, sizeof *re->lever);
    re->flexibility = bh_store_host(store, (size_t)re->supports * re->supports, sizeof(double));
    re->equations = bh_make_lu(store, re->statics);
    re->stiffness = bh_make_lu(store, re->statics);
    double **lists[] = {&re->compliance, &re->unmet, &re->change, &re->work,
                        &re->aim,        &re->of_z,  &re->of_p,   &re->pull};
    for (size_t n = 0; n < sizeof lists / sizeof *lists; n++)
        *lists[n] = bh_store_host(store, re->statics, sizeof(double));
    for (int i = 0; i < re->supports && !store->exhausted; i++) {
        re->compliance[i] = 1 / supports[i].stiffness;
        for (int j = 0; j < re->motions; j++)
            re->lever[i][j] = bh_combination_at(&frame->plain, &system->matrix.mesh, frame->row[j],
                                                supports[i].point);
    }
}

void bh_add_restraints(System *systems, int count, Store *store, const Basis *basis,
                       const Form *form, const bh_support *supports, int support_count) {
    const Mesh *mesh = &systems->matrix.mesh;
    Motions motions = bh_soft_motions(form, mesh);
    int statics = support_count + motions.count;
    if (statics == 0) return;
    Restraint *all = bh_store_host(store, count, sizeof *all);
    double *found = bh_store_host(store, statics, sizeof *found);
    double area = mesh->axis[0].size * mesh->axis[1].size * mesh->axis[2].size;
    double bedding = form->foundation * area;
    /* A motion that is held far more softly than another would drown in that one's rounding. */
    Frame frame = {.plain = motions};
    bh_align_motions(&motions, mesh, supports, support_count,
                     100 * area * bh_unit_foundation(form, mesh, form_greatest_tension(form)),
                     frame.row);
    for (int l = 0; l < count && !store->exhausted; l++) {
        all[l] = (Restraint){support_count,
                             motions.count,
                             statics,
                             (double)systems[l].level->scale,
                             {bedding, bedding, bedding},
                             .found = found};
        build(&all[l], &systems[l], store, basis, &frame, supports);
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
