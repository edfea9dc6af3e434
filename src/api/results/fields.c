#include "api/results/fields.h"

#include <float.h>
#include <math.h>

#include "api/results/at_nodes.h"
#include "api/results/cell_factors.h"

void bh_read_cells(bh_solver *solver, const Vector *vector, Box cells) {
    solver->mg.backend->read(solver->mg.device, vector, mesh_closure(&solver->mesh, cells),
                             solver->scratch->nodal);
}

static int64_t sample_cells(bh_solver *solver, const Vector *vector, const Quantity *quantity,
                            Box cells) {
    bh_read_cells(solver, vector, cells);
    return bh_quantity_in_cells(solver, quantity, cells, solver->scratch);
}

double bh_largest_in_cells(bh_solver *solver, const Vector *vector, const Quantity *quantity,
                           Box cells) {
    if (box_is_empty(cells)) return 0;
    double largest = 0;
    for (int64_t i = sample_cells(solver, vector, quantity, cells) - 1; i >= 0; i--) {
        double magnitude = fabs(solver->scratch->function[i]);
        largest = fmax(largest, isnan(magnitude) ? INFINITY : magnitude);
    }
    return largest;
}

double bh_range_in_cell(bh_solver *solver, Box cell) {
    bh_read_cells(solver, &solver->system->x, cell);
    double least = INFINITY, greatest = -INFINITY;
    for (int64_t i = 0; i < box_volume(mesh_closure(&solver->mesh, cell)); i++) {
        least = fmin(least, solver->scratch->nodal[i]);
        greatest = fmax(greatest, solver->scratch->nodal[i]);
    }
    return greatest - least;
}

static double kink_at(bh_solver *solver, const Vector *vector, Box cell, int axis, int end) {
    const Mesh *mesh = &solver->mesh;
    Box cells = cell;
    cells.lo[axis] -= !end;
    cells.hi[axis] += end;
    if (!mesh_is_periodic(mesh, axis)) cells = box_intersect(cells, mesh_cells(mesh));
    bool inner = box_extent(cells, axis) == 2;
    if (!inner && !mesh_holds_slope(mesh, axis, end)) return 0;
    if (inner && count_plate_cells(mesh, cells) < box_volume(cells)) return 0;
    Quantity slope = {1, {{.factor = 1}}};
    slope.term[0].derivative[axis] = 1;
    sample_cells(solver, vector, &slope, cells);
    int extent[3];
    FOR_AXES (a) extent[a] = a < mesh->dim ? (int)box_extent(cells, a) * (mesh->degree + 1) : 1;
    BlockLines along = block_lines(extent, axis);
    const double *row = solver->scratch->function + (inner || end) * mesh->degree * along.width;
    double largest = 0;
    for (int line = 0; line < along.lines; line++, row += along.length * along.width)
        for (int i = 0; i < along.width; i++)
            largest = fmax(largest, fabs(row[i] - (inner ? row[along.width + i] : 0)));
    return largest;
}

double bh_largest_kink(bh_solver *solver, const Vector *vector, Box cell) {
    double largest = 0;
    for (int face = 0; face < 2 * solver->mesh.dim; face++)
        largest = fmax(largest, kink_at(solver, vector, cell, face / 2, face % 2));
    return largest;
}

double bh_largest_clamped_slope(bh_solver *solver) {
    const Mesh *mesh = &solver->mesh;
    double largest = 0;
    for (int face = 0; face < 2 * mesh->dim; face++) {
        int axis = face / 2, end = face % 2;
        Box layer = mesh_cells(mesh);
        layer.lo[axis] = end ? mesh->axis[axis].cells - 1 : 0;
        layer.hi[axis] = layer.lo[axis] + 1;
        Tiling tiles = bh_host_tiles(mesh, box_intersect(layer, solver->mg.level->cells));
        for (int64_t t = 0; t < tiles.count; t++)
            largest =
                fmax(largest, kink_at(solver, &solver->system->x, box_tile(&tiles, t), axis, end));
    }
    return largest;
}

bool bh_is_held(const Mesh *mesh, const double point[3]) {
    for (int a = 0; a < mesh->dim; a++)
        if ((point[a] == mesh->axis[a].origin && !mesh_is_open(mesh, a, 0)) ||
            (point[a] >= mesh->axis[a].origin + mesh->axis[a].size && !mesh_is_open(mesh, a, 1)))
            return true;
    return false;
}

Box bh_cells_at(const Mesh *mesh, const Place *place, const Quantity *quantity) {
    Box cells = place->cell;
    FOR_AXES (a) {
        if (!mesh->discontinuous && !jumps_along(quantity, a)) continue;
        wide near = 4 * DBL_EPSILON * (mesh->axis[a].size + fabs(mesh->axis[a].origin)) /
                    axis_width(&mesh->axis[a], cells.lo[a]);
        cells.lo[a] -= place->position[a] < near;
        cells.hi[a] += place->position[a] > 1 - near;
    }
    return box_intersect(cells, mesh_cells(mesh));
}

wide bh_position_in(const Mesh *mesh, const Place *place, int axis, int64_t cell) {
    int64_t step = cell - place->cell.lo[axis];
    if (step != 0 && mesh->axis[axis].lines) return step < 0;
    return place->position[axis] - step;
}

static double weighted_sum(const Mesh *mesh, double weight[3][MAX_NODES], const double *nodal) {
    int nodes = mesh->degree + 1;
    double of_cell = 0;
    for (int z = 0; z < (mesh->dim == 3 ? nodes : 1); z++) {
        double of_plane = 0;
        for (int y = 0; y < nodes; y++) {
            double of_row = 0;
            for (int x = 0; x < nodes; x++) of_row += weight[0][x] * *nodal++;
            of_plane += weight[1][y] * of_row;
        }
        of_cell += weight[2][z] * of_plane;
    }
    return of_cell;
}

double bh_share_of_place(bh_solver *solver, const Quantity *quantity, const Place *place) {
    const Mesh *mesh = &solver->mesh;
    Box touched = bh_cells_at(mesh, place, quantity);
    Tiling cells =
        box_tiling(box_intersect(touched, solver->mg.level->cells), (int64_t[]){1, 1, 1});
    if (cells.count == 0) return 0;
    double sum = 0;
    for (int64_t c = 0; c < cells.count; c++) {
        Box one = box_tile(&cells, c);
        bh_read_cells(solver, source_of(solver, quantity), one);
        for (int n = 0; n < quantity->terms; n++) {
            double weight[3][MAX_NODES];
            FOR_AXES (a)
                bh_weights_at_point(&solver->basis, mesh, a, one.lo[a],
                                    bh_position_in(mesh, place, a, one.lo[a]),
                                    quantity->term[n].derivative[a], weight[a]);
            sum += bh_factor_in_cell(mesh, &quantity->term[n], one.lo[0], one.lo[1]) *
                   weighted_sum(mesh, weight, solver->scratch->nodal);
        }
    }
    int64_t on_plate = count_plate_cells(mesh, touched);
    return on_plate > 0 ? sum / (double)on_plate : NAN;
}
