#include "fem/norms.h"

#include <math.h>

#include "base/error.h"
#include "fem/cell_map.h"
#include "fem/simd.h"

static const char exact_name[] = "exact solution";

/* A tile's quadrature weights, per direction. */
typedef struct {
    double along[3][TILE_POINTS];
} TileWeights;

static TileWeights weights_of(const Mesh *mesh, const Quadrature *rule, Box cells) {
    TileWeights weights = {{[2] = {1}}};
    for (int a = 0; a < mesh->dim; a++) {
        double *weight = weights.along[a];
        for (int64_t cell = cells.lo[a]; cell < cells.hi[a]; cell++) {
            double width = (double)axis_width(&mesh->axis[a], cell);
            for (int q = 0; q < rule->count; q++) *weight++ = (double)rule->weight[q] * width;
        }
    }
    return weights;
}

/* Sums each column by itself, which needs no reassociation to run in SIMD. */
WIDEST_SIMD static double integrate(const TileWeights *weights, Block block) {
    const double *row = block.values;
    double columns[TILE_POINTS] = {0}, total = 0;
    for (int z = 0; z < block.extent[2]; z++) {
        for (int y = 0; y < block.extent[1]; y++, row += block.extent[0]) {
            double weight = weights->along[2][z] * weights->along[1][y];
            for (int x = 0; x < block.extent[0]; x++) columns[x] += weight * row[x];
        }
    }
    for (int x = 0; x < block.extent[0]; x++) total += weights->along[0][x] * columns[x];
    return total;
}

/* The squared distances of the samples from scratch->function, which may be anything in openings.
 */
static Block squares_on_plate(const Mesh *mesh, Box cells, const Sampling *along_y, Block in,
                              TileScratch *scratch) {
    double *values = scratch->swept[1];
    Block samples = bh_sweep_to_samples(along_y, 1, in, values);
    bh_clear_openings(mesh, cells, along_y->count, values);
    bh_clear_openings(mesh, cells, along_y->count, scratch->function);
    for (int i = 0; i < samples.extent[0] * samples.extent[1]; i++)
        values[i] = (values[i] - scratch->function[i]) * (values[i] - scratch->function[i]);
    return samples;
}

bh_status bh_integrate_error(const Basis *basis, const Mesh *mesh, Box cells, bh_function exact,
                             int order, TileScratch *scratch, double *squares, bh_error *error) {
    const Tabulation *table = &basis->at_finer_gauss;
    bh_grid grid = bh_tile_grid(mesh, cells, &table->rule, scratch);
    int *d = grid.derivative, last = mesh->dim - 1;
    TileWeights weights = weights_of(mesh, &table->rule, cells), all_but_last = weights;
    all_but_last.along[last][0] = 1;
    Block before[3] = {bh_nodal_block(mesh, cells, scratch)}; /* what each sweep reads */
    for (int code = 0; code < 27; code += mesh->dim == 2 ? 3 : 1) {
        d[0] = code / 9, d[1] = code / 3 % 3, d[2] = code % 3;
        int total = d[0] + d[1] + d[2];
        if (total > order) continue;
        /* The sweeps before the first order that changed still hold. */
        for (int a = d[2] ? 2 : d[1] ? 1 : 0; a < last; a++) {
            Sampling sampling = bh_sample_at(table, mesh, cells, a, d[a]);
            before[a + 1] = bh_sweep_to_samples(&sampling, a, before[a], scratch->swept[a]);
        }
        bh_evaluate_unchecked(exact, &grid, scratch);
        Sampling sampling = bh_sample_at(table, mesh, cells, last, d[last]);
        Block sums = mesh->varies
                         ? squares_on_plate(mesh, cells, &sampling, before[last], scratch)
                         : bh_sweep_to_squares(&sampling, last, before[last], scratch->function,
                                               weights.along[last], scratch->swept[last]);
        double square = integrate(mesh->varies ? &weights : &all_but_last, sums);
        if (!isfinite(square))
            BH_TRY(bh_check_finite(exact_name, mesh->dim, &grid, scratch, error));
        bool mixed = total == 2 && d[0] < 2 && d[1] < 2 && d[2] < 2; /* twice in the Hessian */
        squares[total] += (1 + mixed) * square;
    }
    return BH_OK;
}

/* From the slopes at both ends of each cell to the slope above each face minus that below it. The
 * slope beyond the cells counts as zero. */
WIDEST_SIMD static Block jumps_at_faces(Block slopes, int axis, double *restrict out) {
    BlockLines along = block_lines(slopes.extent, axis);
    int width = along.width, cells = along.length / 2;
    Block jumps = block_like(slopes, axis, cells + 1, out);
    const double *restrict in = slopes.values;
    for (int line = 0; line < along.lines; line++, out += width) {
        for (int i = 0; i < width; i++) out[i] = 0;
        for (int cell = 0; cell < cells; cell++, in += 2 * width, out += width) {
            for (int i = 0; i < width; i++) {
                out[i] += in[i];
                out[i + width] = -in[i + width];
            }
        }
    }
    return jumps;
}

/* The exact slope is the same on both sides of an inner face, so only the boundary needs it. */
static void subtract_on_boundary(const int extent[3], int axis, int end, const double *slope,
                                 double *jumps) {
    BlockLines along = block_lines(extent, axis);
    for (int line = 0; line < along.lines; line++) {
        double *face = jumps + (line * along.length + end * (along.length - 1)) * along.width;
        for (int i = 0; i < along.width; i++, slope++) face[i] -= end ? -*slope : *slope;
    }
}

/* Whether a face of a 2D mesh bounds a missing cell. `beside` is the cell's index along the face.
 */
static bool bounds_opening(const Mesh *mesh, int axis, int64_t face, int64_t beside) {
    for (int64_t cell = face - 1; cell <= face; cell++)
        if (axis_width(&mesh->axis[axis], cell) > 0 &&
            cell_is_missing(mesh, axis ? beside : cell, axis ? cell : beside))
            return true;
    return false;
}

static void clear_edges_of_openings(const Mesh *mesh, Box cells, int axis, Block jumps,
                                    double *values) {
    int points = mesh->degree + 2;
    for (int y = 0; y < jumps.extent[1]; y++)
        for (int x = 0; x < jumps.extent[0]; x++, values++)
            if (bounds_opening(mesh, axis, cells.lo[axis] + (axis ? y : x),
                               cells.lo[!axis] + (axis ? x : y) / points))
                *values = 0;
}

/* The mean of the cells on its sides. */
static double width_at_face(const Axis *axis, int64_t face) {
    wide below = axis_width(axis, face - 1), above = axis_width(axis, face);
    return (double)((below + above) / ((below > 0) + (above > 0)));
}

bh_status bh_integrate_jumps(const Basis *basis, const Form *form, const Mesh *mesh, Box cells,
                             int64_t first_owned, int axis, bh_function exact, TileScratch *scratch,
                             double *square, bh_error *error) {
    /* The normal direction comes first, because it leaves the fewest values. */
    const Tabulation *table = &basis->at_finer_gauss;
    int order = mesh->discontinuous ? 0 : 1;
    Sampling sampling = bh_sample_at(&basis->at_ends, mesh, cells, axis, order);
    Block slopes = bh_sweep_to_samples(&sampling, axis, bh_nodal_block(mesh, cells, scratch),
                                       scratch->function);
    double *values = scratch->swept[axis];
    Block jumps = jumps_at_faces(slopes, axis, values);
    for (int a = 0; a < mesh->dim; a++) {
        if (a == axis) continue;
        values = scratch->swept[a];
        sampling = bh_sample_at(table, mesh, cells, a, 0);
        jumps = bh_sweep_to_samples(&sampling, a, jumps, values);
    }

    bh_grid grid = bh_tile_grid(mesh, cells, &table->rule, scratch);
    TileWeights weights = weights_of(mesh, &table->rule, cells);
    for (int64_t face = cells.lo[axis]; face <= cells.hi[axis]; face++) {
        bool periodic = mesh_is_periodic(mesh, axis),
             end = face == mesh->axis[axis].cells && !periodic;
        bool owned = face >= first_owned && (face < cells.hi[axis] || end);
        weights.along[axis][face - cells.lo[axis]] =
            owned ? (double)bh_face_weights(form, mesh, axis, face).penalty /
                        width_at_face(&mesh->axis[axis], face)
                  : 0;
        if (!owned || periodic || (face > 0 && !end)) continue;
        grid.derivative[axis] = order;
        bh_flatten_grid(mesh, axis, end, &grid, scratch);
        bh_evaluate_unchecked(exact, &grid, scratch);
        bh_clear_openings_on_face(mesh, cells, 2 * axis + end, table->rule.count,
                                  scratch->function);
        BH_TRY(bh_check_finite(exact_name, mesh->dim, &grid, scratch, error));
        subtract_on_boundary(jumps.extent, axis, end, scratch->function, values);
    }
    if (mesh_has_openings(mesh)) clear_edges_of_openings(mesh, cells, axis, jumps, values);
    int count = jumps.extent[0] * jumps.extent[1] * jumps.extent[2];
    for (int i = 0; i < count; i++) values[i] *= values[i];
    *square += integrate(&weights, jumps);
    return BH_OK;
}
