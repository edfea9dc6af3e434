#include "api/results/fields.h"

#include <float.h>
#include <math.h>

void bh_read_cells(bh_solver *solver, const Vector *vector, Box cells) {
    solver->mg.backend->read(solver->mg.device, vector, mesh_closure(&solver->mesh, cells),
                             solver->scratch->nodal);
}

static Sampling derivative_at_nodes(const bh_solver *solver, int axis, int derivative) {
    if (derivative < 3) return solver->at_nodes[axis][derivative];
    Sampling sampling = solver->at_nodes[axis][0];
    for (int q = 0; q < sampling.count; q++)
        bh_weights_at_point(&solver->basis, &solver->mesh, axis, 0, solver->basis.node[q],
                            derivative, sampling.weight[q]);
    for (int q = 0; sampling.uneven && q < sampling.count; q++)
        for (int j = 0; j <= sampling.degree; j++)
            sampling.weight[q][j] *= pow(axis_relative_width(sampling.uneven, 0), derivative);
    sampling.power = -derivative;
    return sampling;
}

/* From scratch->nodal, fills scratch->function with the quantity at each cell's own nodes, and
 * returns how many. */
static int64_t sample_nodal(const bh_solver *solver, const Quantity *quantity, Box cells,
                            TileScratch *scratch) {
    const Mesh *mesh = &solver->mesh;
    double *sum = scratch->function;
    int64_t count = box_volume(cells);
    for (int a = 0; a < mesh->dim; a++) count *= mesh->degree + 1;
    for (int n = 0; n < quantity->terms; n++) {
        Sampling samples[3];
        FOR_AXES (a) {
            samples[a] = derivative_at_nodes(solver, a, quantity->term[n].derivative[a]);
            samples[a].first_cell = cells.lo[a];
            samples[a].cells = (int)box_extent(cells, a);
        }
        const double *values = bh_nodes_to_samples(samples, scratch);
        double factor = quantity->term[n].factor;
        for (int64_t i = 0; i < count; i++) sum[i] = (n ? sum[i] : 0) + factor * values[i];
    }
    return count;
}

static int64_t sample_cells(bh_solver *solver, const Vector *vector, const Quantity *quantity,
                            Box cells) {
    bh_read_cells(solver, vector, cells);
    return sample_nodal(solver, quantity, cells, solver->scratch);
}

static double share_of_node(const Mesh *mesh, int axis, int64_t node) {
    bool between =
        node % mesh->degree == 0 && node > 0 && node < mesh->axis[axis].cells * mesh->degree;
    return between ? 0.5 : 1;
}

Box bh_nodes_for_quantity(const Mesh *mesh, Box tile) {
    return mesh_closure(mesh, mesh_grow(mesh, tile, uniform_reach(1, 0)));
}

void bh_quantity_at_nodes(const bh_solver *solver, const Quantity *quantity, Box tile, Box nodes,
                          TileScratch *scratch) {
    const Mesh *mesh = &solver->mesh;
    Box cells = mesh_grow(mesh, tile, uniform_reach(1, 0));
    sample_nodal(solver, quantity, cells, scratch);
    Sampling identity[3];
    FOR_AXES (a) {
        identity[a] = bh_sample_at(&solver->basis.at_nodes, mesh, cells, a, 0);
        for (int64_t i = 0; i < box_extent(nodes, a); i++)
            scratch->x[a][i] = share_of_node(mesh, a, nodes.lo[a] + i);
    }
    double *mean = scratch->nodal;
    bh_crop(bh_samples_to_nodes(identity, scratch), mesh_closure(mesh, cells), nodes, mean);
    for (int64_t z = 0; z < box_extent(nodes, 2); z++)
        for (int64_t y = 0; y < box_extent(nodes, 1); y++)
            for (int64_t x = 0; x < box_extent(nodes, 0); x++)
                *mean++ *= scratch->x[0][x] * scratch->x[1][y] * scratch->x[2][z];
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

static double kink_at(bh_solver *solver, const Vector *vector, Box cell, int axis, int end) {
    const Mesh *mesh = &solver->mesh;
    Box cells = cell;
    cells.lo[axis] -= !end;
    cells.hi[axis] += end;
    if (!mesh_is_periodic(mesh, axis)) cells = box_intersect(cells, mesh_cells(mesh));
    bool inner = box_extent(cells, axis) == 2;
    if (!inner && !mesh_holds_slope(mesh, axis, end)) return 0;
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
        if (!jumps_along(quantity, a)) continue;
        wide near = 4 * DBL_EPSILON * (mesh->axis[a].size + fabs(mesh->axis[a].origin)) /
                    mesh_spacing(mesh, a);
        cells.lo[a] -= place->position[a] < near;
        cells.hi[a] += place->position[a] > 1 - near;
    }
    return box_intersect(cells, mesh_cells(mesh));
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
    double sum = 0;
    for (int64_t c = 0; c < cells.count; c++) {
        Box one = box_tile(&cells, c);
        bh_read_cells(solver, source_of(solver, quantity), one);
        for (int n = 0; n < quantity->terms; n++) {
            double weight[3][MAX_NODES];
            FOR_AXES (a)
                bh_weights_at_point(&solver->basis, mesh, a, one.lo[a],
                                    place->position[a] + (place->cell.lo[a] - one.lo[a]),
                                    quantity->term[n].derivative[a], weight[a]);
            sum += quantity->term[n].factor * weighted_sum(mesh, weight, solver->scratch->nodal);
        }
    }
    return sum / (double)box_volume(touched);
}
