/* A quantity on a grid of points, by sum factorization on tiles. Each point is worked out by the
 * one rank that has its cell, and the others add zero, so the partition does not change the
 * rounding. */
#include <math.h>
#include <string.h>

#include "api/results/cell_factors.h"
#include "api/sampling/stencils.h"

enum { VALUES_PER_SUM = 1 << 18 };

typedef struct {
    bh_solver *solver;
    const Vector *source;
    const bh_grid *grid;
    Box all, own; /* points, by their indices in the grid */
    double *values;
} Sampler;

/* Checks one direction's coordinates, and finds those in this rank's cells. */
static bh_status find_own_points(Sampler *sampler, int axis, bh_error *error) {
    const double *x = sampler->grid->x[axis];
    int64_t count = sampler->grid->count[axis];
    Box cells = sampler->solver->mg.level->cells;
    if (count < 0 || (count > 0 && !x))
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the grid has no coordinates in %c; set its count and x", "xyz"[axis]);
    sampler->all.hi[axis] = count;
    sampler->own.hi[axis] = 0;
    for (int64_t i = 0; i < count; i++) {
        AxisPlace place;
        BH_TRY(bh_place_on_axis(&sampler->solver->mesh, axis, x[i], &place, error));
        if (i > 0 && x[i] < x[i - 1])
            return BH_FAIL(error, BH_BAD_INPUT,
                           "the grid's %c falls from %.15g to %.15g; sort the coordinates",
                           "xyz"[axis], x[i - 1], x[i]);
        sampler->own.lo[axis] += place.cell < cells.lo[axis];
        sampler->own.hi[axis] += place.cell < cells.hi[axis];
    }
    return BH_OK;
}

static bh_status prepare(Sampler *sampler, bh_error *error) {
    if (!sampler->grid) return BH_FAIL(error, BH_BAD_INPUT, "the grid to sample on is NULL");
    sampler->all = sampler->own = (Box){.hi = {1, 1, 1}};
    for (int a = 0; a < sampler->solver->mesh.dim; a++) BH_TRY(find_own_points(sampler, a, error));
    if (box_is_empty(sampler->solver->mg.level->cells)) sampler->own = (Box){0};
    if (!sampler->values && !box_is_empty(sampler->all))
        return BH_FAIL(error, BH_BAD_INPUT, "the array for the samples is NULL");
    return BH_OK;
}

/* A cell's share of the mean at a point, times the term's factor there. */
static double weight_of_side(const Mesh *mesh, const QuantityTerm *term, const Stencil *x,
                             const Stencil *y) {
    Box around = {{x->around[0], y->around[0], 0}, {x->around[1], y->around[1], 1}};
    int64_t count = count_plate_cells(mesh, around);
    return count > 0 ? bh_factor_in_cell(mesh, term, x->cell, y->cell) / (double)count : NAN;
}

static void add_sides(const Sampler *sampler, const Run run[3], const QuantityTerm *term,
                      const double *values) {
    const Mesh *mesh = &sampler->solver->mesh;
    for (const Stencil *y = run[1].stencil; y < run[1].stencil + run[1].stencils; y++) {
        double *out = sampler->values + (run[1].first_point + y->point) * sampler->all.hi[0] +
                      run[0].first_point;
        for (const Stencil *x = run[0].stencil; x < run[0].stencil + run[0].stencils; x++)
            out[x->point] += weight_of_side(mesh, term, x, y) * *values++;
    }
}

static void add_points(const Sampler *sampler, const Run run[3], double factor,
                       const double *values) {
    const int64_t *count = sampler->all.hi;
    for (int z = 0; z < run[2].points; z++)
        for (int y = 0; y < run[1].points; y++, values += run[0].points) {
            int64_t row = (run[2].first_point + z) * count[1] + run[1].first_point + y;
            double *out = sampler->values + row * count[0] + run[0].first_point;
            for (int x = 0; x < run[0].points; x++) out[x] += factor * values[x];
        }
}

static void add_tile(const Sampler *sampler, const Run run[3], const QuantityTerm *term) {
    bh_solver *solver = sampler->solver;
    Box cells;
    FOR_AXES (a) {
        cells.lo[a] = run[a].first_cell;
        cells.hi[a] = run[a].end_cell;
    }
    bh_read_cells(solver, sampler->source, cells);
    Block block = bh_nodal_block(&solver->mesh, cells, solver->scratch);
    FOR_AXES (a)
        if (a < solver->mesh.dim)
            block = bh_sweep_run(&run[a], a, block, solver->scratch->swept[a]);
    if (solver->mesh.varies)
        add_sides(sampler, run, term, block.values);
    else
        add_points(sampler, run, term->factor, block.values);
}

/* Goes through the runs of this direction, and for each through those of the later ones. */
static void add_term(const Sampler *sampler, const QuantityTerm *term, int axis, Run run[3]) {
    int64_t end = sampler->own.hi[axis];
    for (int64_t first = sampler->own.lo[axis]; first < end; first += run[axis].points) {
        bh_make_run(sampler->solver, axis, term->derivative[axis], sampler->grid->x[axis], first,
                    end, &run[axis]);
        if (axis < 2)
            add_term(sampler, term, axis + 1, run);
        else
            add_tile(sampler, run, term);
    }
}

bh_status bh_sample(bh_solver *solver, bh_quantity quantity, const bh_grid *grid, double *values,
                    bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    Sampler sampler = {.solver = solver, .grid = grid, .values = values};
    Quantity sum;
    Arguments arguments = {0};
    arguments.status = bh_quantity_of(solver, quantity, &sum, &arguments.cause);
    if (arguments.status == BH_OK) arguments.status = prepare(&sampler, &arguments.cause);
    digest_number(&arguments, quantity);
    for (int a = 0; arguments.status == BH_OK && a < solver->mesh.dim; a++) {
        digest_number(&arguments, (double)grid->count[a]);
        bh_digest(&arguments, grid->x[a], grid->count[a]);
    }
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "quantities or grids", error));
    int64_t count = box_volume(sampler.all);
    if (count == 0) return BH_OK;

    memset(values, 0, count * sizeof *values);
    sampler.source = source_of(solver, &sum);
    Run run[3];
    for (int t = 0; t < sum.terms; t++) add_term(&sampler, &sum.term[t], 0, run);
    for (int64_t first = 0; first < count; first += VALUES_PER_SUM)
        bh_team_sum(&solver->team, values + first, (int)min64(VALUES_PER_SUM, count - first));
    return bh_conclude(solver, BH_OK, &arguments.cause, error);
}
