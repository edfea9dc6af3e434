#include "mg/restraint/shapes.h"

/* Gauss-Lobatto quadrature is exact for a basis function times a motion. */
static double share_of_length(const Basis *basis, const Mesh *mesh, int axis, int64_t node) {
    int k = mesh->degree, i = (int)(node % k);
    int64_t cells = mesh->axis[axis].cells;
    wide weight = 0;
    for (int j = 0; j <= k; j++) weight += basis->product[0][i][j];
    bool is_shared = i == 0 && (mesh_is_periodic(mesh, axis) || (node > 0 && node < cells * k));
    return (double)(weight * (1 + is_shared) / cells);
}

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

Vector bh_make_motion(Store *store, const Basis *basis, const System *system, const Frame *frame,
                      int index, bool weighted) {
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
