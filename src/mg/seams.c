#include "mg/system.h"

static Box plane_of(Box nodes, int axis, int64_t node) {
    Box plane = nodes;
    plane.lo[axis] = node;
    plane.hi[axis] = node + 1;
    return box_intersect(plane, nodes);
}

/* Direction by direction, so that a corner's share goes round all of them. */
void bh_close_seams(System *system, Vector *load) {
    Multigrid *mg = system->mg;
    const Mesh *mesh = &system->matrix.mesh;
    FOR_AXES (a) {
        if (!mesh_is_periodic(mesh, a)) continue;
        Box nodes = mesh_unknowns(mesh, load->nodes), first = plane_of(nodes, a, 0),
            last = plane_of(nodes, a, mesh->axis[a].cells * mesh->degree);
        bh_exchange(mg, system->level, BH_OP_HALO, &system->seam[a], load, &system->r);
        mg->backend->combine(mg->device, first, 1, &system->r, 1, load);
        mg->backend->combine(mg->device, last, 0, load, 0, load);
    }
}
