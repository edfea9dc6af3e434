#include "api/data/held.h"

#include "api/shapes/ruler.h"

Box bh_held_group(const Mesh *mesh, int group, Box nodes) {
    if (group == GROUPS - 1) return (Box){0};
    Box open = mesh_unknowns(mesh, mesh_nodes(mesh)), box = mesh_nodes(mesh);
    FOR_AXES (a) {
        int part = part_of(group, a);
        if (part != LOWER_PART) box.lo[a] = part == OPEN_PART ? open.lo[a] : open.hi[a];
        if (part != UPPER_PART) box.hi[a] = part == OPEN_PART ? open.hi[a] : open.lo[a];
    }
    return box_intersect(box, nodes);
}

void bh_share_among_faces(int group, wide force, wide faces[FACES]) {
    int holders = 0;
    FOR_AXES (a) holders += part_of(group, a) != OPEN_PART;
    FOR_AXES (a)
        if (part_of(group, a) != OPEN_PART) faces[2 * a + part_of(group, a)] += force / holders;
}

wide bh_sum_over(const double *values, Box all, Box part) {
    if (box_is_empty(part)) return 0;
    Vector layout = {.nodes = all};
    int64_t length = box_extent(part, 0);
    wide sum = 0;
    for (int64_t z = part.lo[2]; z < part.hi[2]; z++) {
        for (int64_t y = part.lo[1]; y < part.hi[1]; y++) {
            const double *row = values + vector_index(&layout, part.lo[0], y, z);
            double of_row = 0;
#pragma omp simd reduction(+ : of_row) simdlen(8)
            for (int64_t x = 0; x < length; x++) of_row += row[x];
            sum += of_row;
        }
    }
    return sum;
}

void bh_sum_held(const Mesh *mesh, const double *values, Box all, Box part, wide factor,
                 wide faces[FACES]) {
    if (box_volume(mesh_unknowns(mesh, part)) == box_volume(part)) return;
    for (int group = 0; group < GROUPS; group++)
        bh_share_among_faces(
            group, factor * bh_sum_over(values, all, bh_held_group(mesh, group, part)), faces);
}

void bh_add_to_right_side(bh_solver *solver, const System *system, Vector *target, Box nodes,
                          const double *values) {
    if (system == solver->system)
        bh_sum_held(&solver->mesh, values, nodes, box_intersect(nodes, system->b.nodes),
                    system->level->scale, solver->held_loads);
    Box unknowns = mesh_unknowns(&system->matrix.mesh, box_intersect(nodes, system->b.nodes));
    if (box_is_empty(unknowns)) return;
    bh_crop(values, nodes, unknowns, solver->scratch->nodal);
    bh_add_tile(solver, target, unknowns, solver->scratch->nodal);
}

static int group_of_segment(const Mesh *mesh, const double from[3], const double to[3]) {
    int group = 0;
    for (int a = 2; a >= 0; a--) {
        int part = OPEN_PART;
        for (int end = 0; end < 2 && a < mesh->dim; end++) {
            double side = mesh->axis[a].origin + end * mesh->axis[a].size;
            if (fmax(fabs(from[a] - side), fabs(to[a] - side)) <= mesh_slack(mesh, a)) part = end;
        }
        group = PARTS * group + part;
    }
    return group;
}

bool bh_boundary_takes(const Mesh *mesh, const double from[3], const double to[3]) {
    return mesh->discontinuous && group_of_segment(mesh, from, to) != GROUPS - 1;
}

void bh_give_to_boundary(bh_solver *solver, const double from[3], const double to[3],
                         double force) {
    if (solver->team.rank == 0)
        bh_share_among_faces(group_of_segment(&solver->mesh, from, to), force, solver->held_loads);
}
