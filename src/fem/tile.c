#include "fem/tile.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "base/error.h"
#include "fem/cell_map.h"
#include "fem/simd.h"

/* In 3D tiles are long in x, along which SIMD lanes and cache lines lie. */
enum { LONG_SIDE = 100, SHORT_SIDE = 36 };
_Static_assert(LONG_SIDE *SHORT_SIDE *SHORT_SIDE <= TILE_VALUES, "a tile must fit the scratch");

Tiling bh_host_tiles(const Mesh *mesh, Box cells) {
    int64_t most[3];
    FOR_AXES (a) {
        int points = mesh->dim == 2 ? TILE_POINTS : a == 0 ? LONG_SIDE : SHORT_SIDE;
        most[a] = points / (mesh->degree + 2) - 1;
    }
    return box_tiling(cells, most);
}

Sampling bh_sample_at(const Tabulation *table, const Mesh *mesh, Box cells, int axis,
                      int derivative) {
    if (axis >= mesh->dim) return no_sampling();
    Sampling sampling = {.degree = mesh->degree,
                         .count = table->rule.count,
                         .cells = (int)box_extent(cells, axis),
                         .uneven = mesh->axis[axis].lines ? &mesh->axis[axis] : NULL,
                         .first_cell = cells.lo[axis],
                         .power = -derivative,
                         .discontinuous = mesh->discontinuous};
    wide per_length = (wide)mesh->axis[axis].cells / mesh->axis[axis].size, factor = 1;
    for (int d = 0; d < derivative; d++) factor *= per_length;
    for (int q = 0; q < sampling.count; q++)
        for (int j = 0; j <= mesh->degree; j++)
            sampling.weight[q][j] = (double)(factor * table->value[derivative][q][j]);
    return sampling;
}

void bh_weights_at_point(const Basis *basis, const Mesh *mesh, int axis, int64_t cell,
                         wide position, int derivative, double weights[MAX_NODES]) {
    weights[0] = 1;
    if (axis >= mesh->dim) return;
    wide values[MAX_NODES], factor = 1;
    bh_basis_at(basis, position, derivative, values);
    for (int d = 0; d < derivative; d++) factor /= axis_width(&mesh->axis[axis], cell);
    for (int j = 0; j <= basis->degree; j++) weights[j] = (double)(factor * values[j]);
}

static void place_points(const Mesh *mesh, Box cells, int axis, const Quadrature *rule,
                         bh_grid *grid, TileScratch *scratch) {
    grid->count[axis] = 0;
    for (int64_t cell = cells.lo[axis]; cell < cells.hi[axis]; cell++)
        for (int q = 0; q < rule->count; q++)
            scratch->x[axis][grid->count[axis]++] =
                (double)axis_coordinate(&mesh->axis[axis], cell, rule->point[q]);
}

bh_grid bh_tile_grid(const Mesh *mesh, Box cells, const Quadrature *rule, TileScratch *scratch) {
    bh_grid grid = {.count = {1, 1, 1}};
    scratch->x[2][0] = 0;
    FOR_AXES (a) grid.x[a] = scratch->x[a];
    for (int a = 0; a < mesh->dim; a++) place_points(mesh, cells, a, rule, &grid, scratch);
    return grid;
}

void bh_flatten_grid(const Mesh *mesh, int axis, int end, bh_grid *grid, TileScratch *scratch) {
    grid->count[axis] = 1;
    scratch->x[axis][0] = mesh->axis[axis].origin + end * mesh->axis[axis].size;
}

static void evaluate_pointwise(bh_function function, const bh_grid *grid, double *values) {
    bh_point point;
    memcpy(point.normal, grid->normal, sizeof point.normal);
    memcpy(point.derivative, grid->derivative, sizeof point.derivative);
    for (int64_t z = 0; z < grid->count[2]; z++) {
        point.x[2] = grid->x[2][z];
        for (int64_t y = 0; y < grid->count[1]; y++) {
            point.x[1] = grid->x[1][y];
            for (int64_t x = 0; x < grid->count[0]; x++) {
                point.x[0] = grid->x[0][x];
                *values++ = function.at_point(&point, function.context);
            }
        }
    }
}

void bh_evaluate_into(bh_function function, const bh_grid *grid, double *values) {
    if (function.on_grid)
        function.on_grid(grid, values, function.context);
    else
        evaluate_pointwise(function, grid, values);
}

void bh_evaluate_unchecked(bh_function function, const bh_grid *grid, TileScratch *scratch) {
    bh_evaluate_into(function, grid, scratch->function);
}

bh_status bh_refuse_value(const char *what, int dim, const double x[3], double value,
                          bh_error *error) {
    char z[40] = "";
    if (dim == 3) (void)snprintf(z, sizeof z, ", z = %g", x[2]);
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the %s is %s at x = %g, y = %g%s; it must be finite everywhere", what,
                   isnan(value) ? "NaN" : "infinite", x[0], x[1], z);
}

WIDEST_SIMD static bool all_finite(const double *values, int64_t count) {
    int64_t others = 0;
#pragma omp simd reduction(+ : others)
    for (int64_t i = 0; i < count; i++) others += !isfinite(values[i]);
    return others == 0;
}

bh_status bh_check_finite(const char *what, int dim, const bh_grid *grid,
                          const TileScratch *scratch, bh_error *error) {
    int64_t row = grid->count[0], plane = row * grid->count[1], count = plane * grid->count[2];
    if (all_finite(scratch->function, count)) return BH_OK;
    for (int64_t i = 0; i < count; i++) {
        if (isfinite(scratch->function[i])) continue;
        double x[3] = {grid->x[0][i % row], grid->x[1][i % plane / row], grid->x[2][i / plane]};
        return bh_refuse_value(what, dim, x, scratch->function[i], error);
    }
    return BH_OK;
}

bh_status bh_evaluate(bh_function function, const char *what, int dim, const bh_grid *grid,
                      TileScratch *scratch, bh_error *error) {
    bh_evaluate_unchecked(function, grid, scratch);
    return bh_check_finite(what, dim, grid, scratch, error);
}

static void clear_missing(const Mesh *mesh, Box cells, const int points[2], double *values) {
    if (!mesh_has_openings(mesh)) return;
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++)
        for (int row = 0; row < points[1]; row++)
            for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++, values += points[0])
                if (cell_is_missing(mesh, x, y)) memset(values, 0, points[0] * sizeof *values);
}

void bh_clear_openings(const Mesh *mesh, Box cells, int points, double *values) {
    clear_missing(mesh, cells, (int[]){points, points}, values);
}

void bh_clear_openings_on_face(const Mesh *mesh, Box cells, int face, int points, double *values) {
    int axis = face / 2;
    cells.lo[axis] = face % 2 ? mesh->axis[axis].cells - 1 : 0;
    cells.hi[axis] = cells.lo[axis] + 1;
    clear_missing(mesh, cells, (int[]){axis ? points : 1, axis ? 1 : points}, values);
}

Block bh_nodal_block(const Mesh *mesh, Box cells, const TileScratch *scratch) {
    Block block = {.values = scratch->nodal};
    FOR_AXES (a) block.extent[a] = (int)box_extent(mesh_closure(mesh, cells), a);
    return block;
}

/* The sweep in x is the dearest per value, so it works on the side of the nodes, which are fewer.
 */
const double *bh_nodes_to_samples(const Sampling sampling[3], TileScratch *scratch) {
    Block block = {.values = scratch->nodal};
    FOR_AXES (a)
        block.extent[a] = sampling[a].cells * (sampling[a].degree + sampling[a].discontinuous) +
                          !sampling[a].discontinuous;
    FOR_AXES (a) block = bh_sweep_to_samples(sampling + a, a, block, scratch->swept[a]);
    return block.values;
}

const double *bh_samples_to_nodes(const Sampling sampling[3], TileScratch *scratch) {
    Block block = {.values = scratch->function};
    FOR_AXES (a) block.extent[a] = sampling[a].cells * sampling[a].count;
    for (int a = 2; a >= 0; a--)
        block = bh_sweep_to_nodes(sampling + a, a, block, scratch->swept[a]);
    return block.values;
}
