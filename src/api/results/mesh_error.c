/* Estimates the discretization error of readings. docs/accuracy.md gives the reasons. */
#include <math.h>

#include "api/accuracy/doubts.h"
#include "api/results/cell_scales.h"
#include "api/results/coarse_difference.h"
#include "api/results/held_points.h"
#include "api/results/readings.h"
#include "api/results/small_loads.h"

static double thinnest_layer(const Mesh *mesh) {
    double widest = 0;
    for (int a = 0; a < mesh->dim; a++) widest = fmax(widest, mesh_spacing(mesh, a));
    return thinnest_layer_in(widest, mesh->degree);
}

/* The factor by which the mesh can fall short of the peak in a thinner one. */
static double hidden_layer_factor(const bh_solver *solver) {
    const Form *form = &solver->form;
    if (solver->mesh.discontinuous) return 1; /* Poisson's equation has no layers */
    double width = thinnest_layer(&solver->mesh);
    return 1 + width * sqrt(form_greatest_tension(form) / form->rigidity) +
           2 * width * width * sqrt(form->foundation / form->rigidity);
}

/* Under high tension, a layer on a face shows only as a kink, and alike on both meshes. */
static double width_of_hidden_layer(const bh_solver *solver) {
    double width = sqrt(solver->form.rigidity / form_greatest_tension(&solver->form));
    return width < thinnest_layer(&solver->mesh) ? width : 0;
}

/* At low degrees, too, much of the bending goes into kinks instead of curvature. */
static double moment_in_kinks(bh_solver *solver, Box cell) {
    const Mesh *mesh = &solver->mesh;
    double spacing = fmax(mesh_spacing(mesh, 0), mesh_spacing(mesh, 1));
    double moment =
        6 * solver->form.rigidity / spacing * bh_largest_kink(solver, &solver->system->p, cell);
    double width = width_of_hidden_layer(solver);
    if (width == 0) return moment;
    return moment + solver->form.rigidity / width * bh_largest_kink(solver, solver->bending, cell);
}

/* A hidden layer moves a membrane's clamped edge inwards by its width. By the maximum principle,
 * that changes the deflection nowhere more than at the edge. Collective. */
static double shift_by_hidden_layer(bh_solver *solver) {
    double width = width_of_hidden_layer(solver);
    double slope = width > 0 ? bh_largest_clamped_slope(solver) : 0;
    bh_team_max(&solver->team, &slope, 1);
    return width * slope;
}

/* Poisson's element rounds off a step in the boundary value, and does so alike on both meshes. */
static double step_in_value(bh_solver *solver, const Quantity *quantity, Box cell) {
    const Mesh *mesh = &solver->mesh;
    bool is_inner = true;
    for (int a = 0; a < mesh->dim; a++)
        is_inner &= cell.lo[a] > 0 && cell.hi[a] < mesh->axis[a].cells;
    if (is_inner || !solver->has_boundary_values) return 0;
    double range = bh_range_in_cell(solver, cell);
    double difference = bh_largest_in_cells(solver, &solver->system->p, quantity, cell);
    return difference > 0.03 * range ? range : 0;
}

/* What is known of one reading, each the largest over the ranks. */
enum { DIFFERENCE, MAGNITUDE, MISSED, FINDINGS };

/* The three moments at a point miss the same, and so do the two shear forces. */
static bool misses_as_much(const bh_reading *first, const bh_reading *second) {
    return first->quantity != BH_DEFLECTION && second->quantity != BH_DEFLECTION &&
           is_shear(first->quantity) == is_shear(second->quantity) &&
           first->point[0] == second->point[0] && first->point[1] == second->point[1];
}

/* The two meshes can agree at a point by chance, but not on a whole cell. `earlier` is what was
 * found of the reading before, or NULL. */
static bh_status examine(bh_solver *solver, const bh_reading *reading, const double *earlier,
                         double found[FINDINGS], bh_error *error) {
    Quantity quantity;
    Place place;
    BH_TRY(bh_interpret(solver, reading, &quantity, &place, error));
    Box own = solver->mg.level->cells;
    Box cells = box_intersect(bh_cells_at(&solver->mesh, &place, &quantity), own);
    /* At degree 2 a plate's cell has but one curvature per direction. */
    if (solver->mesh.degree == 2 && !solver->mesh.discontinuous)
        cells = mesh_grow(&solver->mesh, cells, uniform_reach(1, 1));
    found[DIFFERENCE] = bh_largest_in_cells(solver, &solver->system->p, &quantity, cells);
    found[MAGNITUDE] = bh_largest_in_cells(solver, source_of(solver, &quantity), &quantity, cells);
    bool known = earlier && misses_as_much(reading - 1, reading);
    found[MISSED] = known ? earlier[MISSED] : 0;
    if (known || box_is_empty(box_intersect(place.cell, own))) return BH_OK;
    found[MISSED] = bh_missed_near_loads(solver, reading, place.cell);
    if (solver->mesh.discontinuous) found[MISSED] += step_in_value(solver, &quantity, place.cell);
    if (reading->quantity != BH_DEFLECTION) found[MISSED] += moment_in_kinks(solver, place.cell);
    if (is_shear(reading->quantity)) /* the slope of the moment that is missed */
        found[MISSED] *= solver->mesh.degree /
                         fmax(mesh_spacing(&solver->mesh, 0), mesh_spacing(&solver->mesh, 1));
    return BH_OK;
}

/* An error that falls like h or faster is at most the difference. Where the meshes disagree by a
 * tenth, it may not have begun to fall. */
static double judge(const double found[FINDINGS], double layer_factor) {
    bool unresolved = found[DIFFERENCE] > 0.1 * found[MAGNITUDE];
    return fmax(found[DIFFERENCE] * (unresolved ? layer_factor : 1), found[MISSED]);
}

static bh_status estimate(bh_solver *solver, int64_t count, bh_reading *readings, bh_error *error) {
    double layer_factor = hidden_layer_factor(solver),
           shift = shift_by_hidden_layer(solver) + bh_shift_by_supports(solver);
    for (int64_t first = 0; first < count; first += READINGS_AT_ONCE) {
        int some = (int)min64(count - first, READINGS_AT_ONCE);
        double found[READINGS_AT_ONCE * FINDINGS];
        for (int n = 0; n < some; n++)
            BH_TRY(examine(solver, readings + first + n, n ? found + (n - 1) * FINDINGS : NULL,
                           found + n * FINDINGS, error));
        bh_team_max(&solver->team, found, some * FINDINGS);
        for (int n = 0; n < some; n++) {
            bh_reading *reading = readings + first + n;
            reading->mesh_error = judge(found + n * FINDINGS, layer_factor);
            if (reading->quantity == BH_DEFLECTION) reading->mesh_error += shift;
            if (bh_is_held_at_zero(solver, reading)) reading->mesh_error = 0;
        }
    }
    if (!solver->store.exhausted) return BH_OK;
    return BH_FAIL(error, BH_OUT_OF_MEMORY,
                   "no memory was left to list the point loads; free some");
}

bh_status bh_estimate_mesh_errors(bh_solver *solver, int64_t count, bh_reading *readings,
                                  bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_readings(solver, count, readings, error));
    bh_error cause;
    if (solver->mesh.varies)
        return bh_conclude(solver, bh_estimate_where_it_varies(solver, count, readings, &cause),
                           &cause, error);
    bh_sort_small_loads(solver);
    bh_find_coarse_difference(solver);
    bh_status status = estimate(solver, count, readings, &cause);
    solver->mg.backend->zero(solver->mg.device, &solver->system->p);
    return bh_conclude(solver, status, &cause, error);
}
