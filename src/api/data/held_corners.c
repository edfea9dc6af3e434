/* Where the rigidity changes along a held edge, the form has a term in the normal slope of u and
 * the slope of the test function along the edge. No unknown's row has it, and it is no force. It
 * drops out of a face's sum, but for the corner node that the face shares. */
#include "api/data/held.h"
#include "fem/cell_map.h"

/* That term in the corner node's row, from the edge across one direction. See fem/assembly.h. */
static wide term_of_edge(const bh_solver *solver, Box cell, const int end[2], int across,
                         const double *u) {
    const Mesh *mesh = &solver->mesh;
    int k = mesh->degree, along = !across, inner = !end[along];
    const int stride[2] = {1, k + 1};
    int64_t vertex[2];
    vertex[across] = cell.lo[across] + end[across];
    vertex[along] = cell.lo[along] + inner;
    double excess = map_cell(mesh->map, vertex[0], vertex[1])->vertex -
                    map_cell(mesh->map, cell.lo[0], cell.lo[1])->rigidity;
    wide slope = 0;
    for (int j = 0; j <= k; j++)
        slope +=
            solver->basis.slope[end[across]][j] * u[j * stride[across] + inner * k * stride[along]];
    wide outward = end[across] == inner ? 1 : -1;
    return solver->form.poisson_ratio * solver->form.rigidity * excess * outward * slope *
           solver->basis.slope[inner][end[along] * k] /
           (axis_width(&mesh->axis[0], cell.lo[0]) * axis_width(&mesh->axis[1], cell.lo[1]));
}

void bh_correct_held_corners(bh_solver *solver, const Vector *vector, wide faces[FACES]) {
    const Mesh *mesh = &solver->mesh;
    for (int corner = 0; corner < 4 && mesh->varies; corner++) {
        const int end[2] = {corner % 2, corner / 2};
        if (mesh_is_open(mesh, 0, end[0]) || mesh_is_open(mesh, 1, end[1])) continue;
        int64_t x = end[0] * (mesh->axis[0].cells - 1), y = end[1] * (mesh->axis[1].cells - 1);
        Box cell = box_intersect((Box){{x, y, 0}, {x + 1, y + 1, 1}}, solver->mg.level->cells);
        if (box_is_empty(cell)) continue;
        bh_read_cells(solver, vector, cell);
        for (int across = 0; across < 2; across++) {
            wide half = term_of_edge(solver, cell, end, across, solver->scratch->nodal) / 2;
            faces[2 * across + end[across]] += half;
            faces[2 * !across + end[!across]] -= half;
        }
    }
}
