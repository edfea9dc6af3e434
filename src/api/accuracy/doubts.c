#include "api/accuracy/doubts.h"

#include <stdlib.h>
#include <string.h>

#include "api/accuracy/differences.h"
#include "api/accuracy/sampling_error.h"
#include "api/accuracy/within_cells.h"
#include "api/results/cell_factors.h"
#include "api/results/cell_scales.h"
#include "api/results/held_points.h"
#include "api/results/small_loads.h"

/* What one of this rank's cells at a reading shows. */
typedef Doubt (*Examine)(const InCell *in);

typedef enum { LARGEST_OF_CELLS, SUM_OF_CELLS } Joining;

static void raise_to(double *largest, double value) {
    *largest = fmax(*largest, isnan(value) ? INFINITY : value);
}

static Doubt examine_degree(const InCell *cell) {
    InCell in = *cell;
    const Mesh *mesh = &in.solver->mesh;
    Doubt doubt = {0};
    doubt.cause[FROM_ANYWHERE] = in.difference = bh_difference_in_cell(&in);
    for (int a = 0; a < 2; a++) doubt.cause[FROM_WIDTH + a] = bh_missed_along(&in, a);
    doubt.cause[FROM_SMALL_LOADS] = bh_missed_near_loads(in.solver, in.reading, in.cell);
    if (is_shear(in.reading->quantity)) /* the slope of the moment that is missed */
        doubt.cause[FROM_SMALL_LOADS] *= mesh->degree / fmax(cell_width(mesh, 0, in.cell.lo[0]),
                                                             cell_width(mesh, 1, in.cell.lo[1]));
    doubt.cause[FROM_CLAMPS] = in.magnitude; /* add_shifts() takes a share of it */
    return doubt;
}

static void examine_reading(bh_solver *solver, const bh_reading *reading, Examine examine,
                            Joining joining, double found[CAUSES]) {
    const Mesh *mesh = &solver->mesh;
    Quantity quantity;
    Place place;
    if (bh_interpret(solver, reading, &quantity, &place, NULL) != BH_OK) return;
    Box touched = bh_cells_at(mesh, &place, &quantity);
    Tiling cells =
        box_tiling(box_intersect(touched, solver->mg.level->cells), (int64_t[]){1, 1, 1});
    for (int64_t n = 0; n < cells.count; n++) {
        InCell in = {solver, reading, &quantity, .cell = box_tile(&cells, n)};
        if (cell_is_missing(mesh, in.cell.lo[0], in.cell.lo[1])) continue;
        for (int a = 0; a < 2; a++) in.position[a] = bh_position_in(mesh, &place, a, in.cell.lo[a]);
        in.cells_at_reading = (int)count_plate_cells(mesh, touched);
        in.magnitude =
            bh_largest_in_cells(solver, source_of(solver, &quantity), &quantity, in.cell);
        Doubt doubt = examine(&in);
        for (int c = 0; c < CAUSES; c++) {
            if (joining == SUM_OF_CELLS)
                found[c] += doubt.cause[c];
            else
                raise_to(found + c, doubt.cause[c]);
        }
    }
}

/* Adds to the doubts what the cells at each reading show. */
static void examine_all(bh_solver *solver, int64_t count, const bh_reading *readings,
                        Examine examine, Joining joining, Doubt *doubts) {
    for (int64_t first = 0; first < count; first += READINGS_AT_ONCE) {
        int some = (int)min64(count - first, READINGS_AT_ONCE);
        double found[READINGS_AT_ONCE * CAUSES] = {0};
        for (int n = 0; n < some; n++)
            examine_reading(solver, readings + first + n, examine, joining, found + n * CAUSES);
        (joining == SUM_OF_CELLS ? bh_team_sum : bh_team_max)(&solver->team, found, some * CAUSES);
        for (int n = 0; n < some * CAUSES; n++)
            doubts[first + n / CAUSES].cause[n % CAUSES] += fabs(found[n]);
    }
}

static double largest_deflection(bh_solver *solver) {
    bh_reading extremes[2];
    if (bh_find_extremes(solver, BH_DEFLECTION, extremes, NULL) != BH_OK) return 0;
    return fmax(-extremes[0].value, extremes[1].value);
}

/* What moves a membrane's edge changes its moments in proportion. */
static void add_shifts(bh_solver *solver, int64_t count, const bh_reading *readings,
                       Doubt *doubts) {
    double shift[2] = {0, bh_shift_by_supports(solver)};
    for (int face = 0; face < 4; face++) raise_to(shift, bh_shift_by_clamp(solver, face));
    bh_team_max(&solver->team, shift, 2);
    double share = shift[0] > 0 ? fmin(shift[0] / largest_deflection(solver), 1) : 0;
    for (int64_t n = 0; n < count; n++) {
        doubts[n].cause[FROM_CLAMPS] *= share;
        if (readings[n].quantity != BH_DEFLECTION) continue;
        doubts[n].cause[FROM_CLAMPS] = shift[0];
        doubts[n].cause[FROM_SUPPORTS] = shift[1];
    }
}

void bh_find_doubts(bh_solver *solver, int64_t count, bh_reading *readings, Doubt *doubts) {
    memset(doubts, 0, (size_t)count * sizeof *doubts);
    bh_sort_small_loads(solver);
    bh_find_degree_difference(solver);
    examine_all(solver, count, readings, examine_degree, LARGEST_OF_CELLS, doubts);
    if (varies_within_cells(solver)) {
        bh_find_sampling_difference(solver);
        examine_all(solver, count, readings, bh_sampling_in_cell, LARGEST_OF_CELLS, doubts);
        examine_all(solver, count, readings, bh_sampling_at_point, SUM_OF_CELLS, doubts);
    }
    solver->mg.backend->zero(solver->mg.device, &solver->system->p);
    add_shifts(solver, count, readings, doubts);
    for (int64_t n = 0; n < count; n++) {
        /* Compression magnifies every response, and a cycle does not know of it. */
        doubts[n].cause[FROM_ANYWHERE] /= 1 - 1 / solver->buckling_factor;
        if (bh_is_held_at_zero(solver, readings + n)) doubts[n] = (Doubt){0};
        readings[n].mesh_error = 0;
        for (int c = 0; c < CAUSES; c++) readings[n].mesh_error += doubts[n].cause[c];
    }
}

Doubt *bh_allocate_doubts(bh_solver *solver, int64_t count, bh_error *error) {
    Doubt *doubts = malloc((size_t)(count + 1) * sizeof *doubts);
    bh_status status =
        doubts && !solver->store.exhausted
            ? BH_OK
            : BH_FAIL(error, BH_OUT_OF_MEMORY, "no memory was left for the mesh errors; free some");
    if (bh_team_agree(&solver->team, status, error) == BH_OK) return doubts;
    free(doubts);
    return NULL;
}

bh_status bh_estimate_where_it_varies(bh_solver *solver, int64_t count, bh_reading *readings,
                                      bh_error *error) {
    Doubt *doubts = bh_allocate_doubts(solver, count, error);
    if (!doubts) return BH_OUT_OF_MEMORY;
    bh_find_doubts(solver, count, readings, doubts);
    free(doubts);
    return BH_OK;
}
