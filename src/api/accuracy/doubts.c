#include "api/accuracy/doubts.h"

#include <stdlib.h>
#include <string.h>

#include "api/accuracy/differences.h"
#include "api/accuracy/in_cell.h"
#include "api/accuracy/within_cells.h"
#include "api/results/cell_scales.h"
#include "api/results/held_points.h"
#include "api/results/small_loads.h"

/* Raises the doubt to what one of this rank's cells at the reading shows. */
typedef void (*Examine)(bh_solver *solver, const bh_reading *reading, const Quantity *quantity,
                        Box cell, Doubt *doubt);

static void raise_to(double *largest, double value) {
    *largest = fmax(*largest, isnan(value) ? INFINITY : value);
}

static void examine_degree(bh_solver *solver, const bh_reading *reading, const Quantity *quantity,
                           Box cell, Doubt *doubt) {
    InCell in = {solver, reading, quantity, cell,
                 .magnitude =
                     bh_largest_in_cells(solver, source_of(solver, quantity), quantity, cell)};
    in.difference = bh_difference_in_cell(&in);
    raise_to(&doubt->cause[FROM_ANYWHERE], in.difference);
    for (int a = 0; a < 2; a++) raise_to(&doubt->cause[FROM_WIDTH + a], bh_missed_along(&in, a));
    double missed = bh_missed_near_loads(solver, reading, cell);
    if (is_shear(reading->quantity)) /* the slope of the moment that is missed */
        missed *= solver->mesh.degree / fmax(cell_width(&solver->mesh, 0, cell.lo[0]),
                                             cell_width(&solver->mesh, 1, cell.lo[1]));
    raise_to(&doubt->cause[FROM_SMALL_LOADS], missed);
    raise_to(&doubt->cause[FROM_CLAMPS], in.magnitude); /* add_shifts() takes a share of it */
}

static void examine_sampling(bh_solver *solver, const bh_reading *reading, const Quantity *quantity,
                             Box cell, Doubt *doubt) {
    (void)reading;
    raise_to(&doubt->cause[FROM_ANYWHERE],
             bh_largest_in_cells(solver, &solver->system->p, quantity, cell));
}

static void examine_reading(bh_solver *solver, const bh_reading *reading, Examine examine,
                            Doubt *doubt) {
    Quantity quantity;
    Place place;
    if (bh_interpret(solver, reading, &quantity, &place, NULL) != BH_OK) return;
    Box cells =
        box_intersect(bh_cells_at(&solver->mesh, &place, &quantity), solver->mg.level->cells);
    for (int64_t y = cells.lo[1]; y < cells.hi[1] && !box_is_empty(cells); y++)
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++)
            if (!cell_is_missing(&solver->mesh, x, y))
                examine(solver, reading, &quantity, (Box){{x, y, 0}, {x + 1, y + 1, 1}}, doubt);
}

/* Adds to the doubts the largest findings of all cells at each reading. */
static void examine_all(bh_solver *solver, int64_t count, const bh_reading *readings,
                        Examine examine, Doubt *doubts) {
    for (int64_t first = 0; first < count; first += READINGS_AT_ONCE) {
        int some = (int)min64(count - first, READINGS_AT_ONCE);
        double found[READINGS_AT_ONCE * CAUSES];
        for (int n = 0; n < some; n++) {
            Doubt doubt = {0};
            examine_reading(solver, readings + first + n, examine, &doubt);
            memcpy(found + n * CAUSES, doubt.cause, sizeof doubt.cause);
        }
        bh_team_max(&solver->team, found, some * CAUSES);
        for (int n = 0; n < some * CAUSES; n++)
            doubts[first + n / CAUSES].cause[n % CAUSES] += found[n];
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
    examine_all(solver, count, readings, examine_degree, doubts);
    if (varies_within_cells(solver)) {
        bh_find_sampling_difference(solver);
        examine_all(solver, count, readings, examine_sampling, doubts);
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
