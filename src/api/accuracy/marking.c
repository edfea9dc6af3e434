#include "api/accuracy/marking.h"

#include "api/accuracy/differences.h"
#include "api/accuracy/in_cell.h"
#include "api/accuracy/indicators.h"
#include "api/results/cell_factors.h"
#include "api/results/cell_scales.h"
#include "api/results/small_loads.h"

/* Of the largest indicator; smaller ones wait. */
static const double SHARE_TO_HALVE = 0.07;

/* Adds to the system's q the load whose work on any deflection is the reading of it. */
static void add_reading_as_load(bh_solver *solver, const bh_reading *reading, double factor) {
    const Mesh *mesh = &solver->mesh;
    Quantity quantity;
    Place place;
    if (bh_interpret(solver, reading, &quantity, &place, NULL) != BH_OK) return;
    Tiling cells = box_tiling(bh_cells_at(mesh, &place, &quantity), (int64_t[]){1, 1, 1});
    for (int64_t c = 0; c < cells.count; c++) {
        Box cell = box_tile(&cells, c), nodes = mesh_closure(mesh, cell);
        Box owned = mesh_unknowns(mesh, box_intersect(nodes, solver->system->q.nodes));
        for (int n = 0; n < quantity.terms && !box_is_empty(owned); n++) {
            const QuantityTerm *term = &quantity.term[n];
            double weight[2][MAX_NODES], *values = solver->scratch->function;
            for (int a = 0; a < 2; a++)
                bh_weights_at_point(&solver->basis, mesh, a, cell.lo[a],
                                    bh_position_in(mesh, &place, a, cell.lo[a]),
                                    term->derivative[a], weight[a]);
            double size = factor * bh_factor_in_cell(mesh, term, cell.lo[0], cell.lo[1]);
            for (int64_t y = owned.lo[1]; y < owned.hi[1]; y++)
                for (int64_t x = owned.lo[0]; x < owned.hi[0]; x++)
                    *values++ = size * weight[0][x - nodes.lo[0]] * weight[1][y - nodes.lo[1]];
            solver->mg.backend->add(solver->mg.device, &solver->system->q, owned,
                                    solver->scratch->function);
        }
    }
}

/* Leaves the deflection under all such loads in p. Unequal weights keep the moments' loads from
 * cancelling. Returns false if no reading suffers from afar. */
static bool find_influence(bh_solver *solver, const Targets *targets) {
    static const double weights[] = {
        [BH_DEFLECTION] = 1, [BH_MOMENT_XX] = 1, [BH_MOMENT_YY] = -0.6, [BH_MOMENT_XY] = 0.8};
    bool any = false;
    solver->mg.backend->zero(solver->mg.device, &solver->system->q);
    for (int64_t n = 0; n < targets->count; n++) {
        if (!exceeds_share(targets, n, targets->doubts[n].cause[FROM_ANYWHERE])) continue;
        const bh_reading *reading = targets->readings + n;
        add_reading_as_load(solver, reading,
                            weights[reading->quantity] * targets->scale[0] /
                                targets->scale[reading->quantity != BH_DEFLECTION]);
        any = true;
    }
    if (any) bh_respond_to_load(solver);
    return any;
}

static void mark_by_influence(bh_solver *solver, double *const marks[2]) {
    const Axis *axis = solver->mesh.axis;
    bh_add_indicators(solver, marks);
    solver->mg.backend->zero(solver->mg.device, &solver->system->p);
    double largest = 0;
    for (int a = 0; a < 2; a++) {
        bh_team_sum(&solver->team, marks[a], (int)axis[a].cells);
        for (int64_t n = 0; n < axis[a].cells; n++) largest = fmax(largest, marks[a][n]);
    }
    for (int a = 0; a < 2; a++)
        for (int64_t n = 0; n < axis[a].cells; n++)
            marks[a][n] = marks[a][n] > SHARE_TO_HALVE * largest;
}

static Box cells_around(const Mesh *mesh, const double point[2]) {
    static const Quantity twist = {1, {{1, {1, 1, 0}, TIMES_ONE}}};
    Place place;
    (void)bh_locate(mesh, (double[]){point[0], point[1], 0}, "probe", &place.cell, place.position,
                    NULL);
    return bh_cells_at(mesh, &place, &twist);
}

/* A small load shows no better than the longer side of its cell allows. */
static void mark_widest(const Mesh *mesh, Box cells, double *const marks[2]) {
    double widest = 0;
    for (int a = 0; a < 2; a++)
        for (int64_t n = cells.lo[a]; n < cells.hi[a]; n++)
            widest = fmax(widest, cell_width(mesh, a, n));
    for (int a = 0; a < 2; a++)
        for (int64_t n = cells.lo[a]; n < cells.hi[a]; n++)
            if (cell_width(mesh, a, n) > 0.4 * widest) marks[a][n] = 1;
}

static void mark_at_reading(const Mesh *mesh, const Targets *targets, int64_t n,
                            double *const marks[2]) {
    const double *cause = targets->doubts[n].cause;
    Box cells = cells_around(mesh, targets->readings[n].point);
    for (int a = 0; a < 2; a++)
        for (int64_t cell = cells.lo[a]; cell < cells.hi[a]; cell++)
            if (exceeds_share(targets, n, cause[FROM_WIDTH + a])) marks[a][cell] = 1;
    if (!exceeds_share(targets, n, cause[FROM_SMALL_LOADS])) return;
    mark_widest(mesh, cells, marks);
    mark_widest(mesh, mesh_grow(mesh, cells, uniform_reach(1, 1)), marks);
}

static void mark_clamps(bh_solver *solver, double *const marks[2]) {
    double shift[4], largest = 0;
    for (int face = 0; face < 4; face++) shift[face] = bh_shift_by_clamp(solver, face);
    bh_team_max(&solver->team, shift, 4);
    for (int face = 0; face < 4; face++) largest = fmax(largest, shift[face]);
    for (int face = 0; face < 4; face++)
        if (shift[face] > SHARE_TO_HALVE * largest)
            marks[face / 2][face % 2 ? solver->mesh.axis[face / 2].cells - 1 : 0] = 1;
}

static void mark_supports(bh_solver *solver, const Targets *targets, int64_t reading,
                          double *const marks[2]) {
    const Mesh *mesh = &solver->mesh;
    for (int64_t n = 0; n < solver->options.support_count; n++)
        if (exceeds_share(targets, reading, bh_shift_by_support(solver, n)))
            mark_widest(mesh, cells_around(mesh, solver->options.supports[n].point), marks);
}

/* Or -1. */
static int64_t first_to_suffer(const Targets *targets, int cause) {
    for (int64_t n = 0; n < targets->count; n++)
        if (exceeds_share(targets, n, targets->doubts[n].cause[cause])) return n;
    return -1;
}

void bh_mark_cells(bh_solver *solver, const Targets *targets, double *const marks[2]) {
    if (find_influence(solver, targets)) mark_by_influence(solver, marks);
    for (int64_t n = 0; n < targets->count; n++) mark_at_reading(&solver->mesh, targets, n, marks);
    if (first_to_suffer(targets, FROM_CLAMPS) >= 0) mark_clamps(solver, marks);
    int64_t reading = first_to_suffer(targets, FROM_SUPPORTS);
    if (reading >= 0) mark_supports(solver, targets, reading, marks);
    for (int a = 0; a < 2; a++)
        bh_team_max(&solver->team, marks[a], (int)solver->mesh.axis[a].cells);
}
