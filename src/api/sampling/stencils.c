#include "api/sampling/stencils.h"

#include "api/results/fields.h"
#include "fem/simd.h"

enum { SIDE_IN_3D = 50 };
_Static_assert(SIDE_IN_3D *SIDE_IN_3D *SIDE_IN_3D <= TILE_VALUES, "a tile must fit the scratch");

bh_status bh_place_on_axis(const Mesh *mesh, int axis, double x, AxisPlace *place,
                           bh_error *error) {
    double point[3] = {mesh->axis[0].origin, mesh->axis[1].origin, mesh->axis[2].origin};
    point[axis] = x;
    Place in_mesh;
    BH_TRY(bh_locate(mesh, point, "sample", &in_mesh.cell, in_mesh.position, error));
    Quantity curvature = {.terms = 1};
    curvature.term[0].derivative[axis] = 2;
    Box cells = bh_cells_at(mesh, &in_mesh, &curvature);
    place->cell = cells.hi[axis] - 1;
    place->position = bh_position_in(mesh, &in_mesh, axis, place->cell);
    place->on_inner_face = box_extent(cells, axis) > 1;
    return BH_OK;
}

static Stencil stencil_at(const bh_solver *solver, int axis, int derivative, AxisPlace place,
                          int64_t first_cell) {
    int degree = solver->mesh.degree, stride = mesh_cell_stride(&solver->mesh);
    int below = place.on_inner_face && (derivative > 0 || solver->mesh.discontinuous);
    Stencil stencil = {.first_node = (int)(place.cell - below - first_cell) * stride,
                       .nodes = below * stride + degree + 1};
    wide factor = below ? 0.5 : 1, values[MAX_NODES];
    for (int d = 0; d < derivative; d++)
        factor *= (wide)solver->mesh.axis[axis].cells / solver->mesh.axis[axis].size;
    for (int cell = 0; cell <= below; cell++) {
        bh_basis_at(&solver->basis, place.position + (below - cell), derivative, values);
        for (int j = 0; j <= degree; j++)
            stencil.weight[cell * stride + j] += (double)(factor * values[j]);
    }
    return stencil;
}

static void add_sides(const bh_solver *solver, int axis, int derivative, AxisPlace place,
                      Run *run) {
    int degree = solver->mesh.degree;
    for (int64_t cell = place.cell - place.on_inner_face; cell <= place.cell; cell++) {
        Stencil *stencil = &run->stencil[run->stencils++];
        *stencil = (Stencil){.first_node = (int)(cell - run->first_cell) * degree,
                             .nodes = degree + 1,
                             .point = run->points,
                             .cell = cell,
                             .around = {place.cell - place.on_inner_face, place.cell + 1}};
        bh_weights_at_point(&solver->basis, &solver->mesh, axis, cell,
                            cell < place.cell ? 1 : place.position, derivative, stencil->weight);
    }
}

void bh_make_run(const bh_solver *solver, int axis, int derivative, const double *x, int64_t first,
                 int64_t end, Run *run) {
    const Mesh *mesh = &solver->mesh;
    run->first_point = first;
    if (axis >= mesh->dim) {
        run->first_cell = 0;
        run->end_cell = run->points = run->stencils = 1;
        return;
    }
    int side = mesh->dim == 2 ? TILE_POINTS : SIDE_IN_3D;
    run->points = run->stencils = 0;
    for (; run->points < end - first && run->stencils < side - mesh->varies; run->points++) {
        AxisPlace place = {0};
        (void)bh_place_on_axis(mesh, axis, x[first + run->points], &place, NULL);
        if (run->points == 0) run->first_cell = place.cell - place.on_inner_face;
        if ((place.cell + 1 - run->first_cell) * mesh_cell_stride(mesh) >= side) break;
        run->end_cell = place.cell + 1;
        if (mesh->varies)
            add_sides(solver, axis, derivative, place, run);
        else
            run->stencil[run->stencils++] =
                stencil_at(solver, axis, derivative, place, run->first_cell);
    }
}

static void sweep_along_row(const Run *run, const double *row, double *out) {
    for (int p = 0; p < run->stencils; p++) {
        const Stencil *stencil = &run->stencil[p];
        double sum = 0;
        for (int j = 0; j < stencil->nodes; j++)
            sum += stencil->weight[j] * row[stencil->first_node + j];
        out[p] = sum;
    }
}

WIDEST_SIMD static void sweep_across_rows(const Run *run, int width, const double *rows,
                                          double *restrict out) {
    for (int p = 0; p < run->stencils; p++, out += width) {
        const Stencil *stencil = &run->stencil[p];
        const double *row = rows + stencil->first_node * width;
        for (int i = 0; i < width; i++) out[i] = 0;
        for (int j = 0; j < stencil->nodes; j++, row += width) {
            double weight = stencil->weight[j];
#pragma omp simd
            for (int i = 0; i < width; i++) out[i] += weight * row[i];
        }
    }
}

Block bh_sweep_run(const Run *run, int axis, Block in, double *out) {
    BlockLines along = block_lines(in.extent, axis);
    for (int line = 0; line < along.lines; line++) {
        const double *from = in.values + line * along.length * along.width;
        double *to = out + line * run->stencils * along.width;
        if (axis == 0)
            sweep_along_row(run, from, to);
        else
            sweep_across_rows(run, along.width, from, to);
    }
    return block_like(in, axis, run->stencils, out);
}
