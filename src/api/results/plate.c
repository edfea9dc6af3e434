#include "api/results/plate.h"

#include <math.h>

#include "api/equation.h"
#include "api/results/parts.h"
#include "base/axis.h"
#include "fem/cell_map.h"

static void widen(double range[2], double value) {
    range[0] = value < range[0] ? value : range[0];
    range[1] = value > range[1] ? value : range[1];
}

void bh_keep_foundation(bh_solver *solver) {
    Box cells = bh_rank_cells(&solver->hierarchy.level->partition, solver->team.rank);
    if (box_is_empty(cells)) return;
    double *kept = solver->kept_foundation =
        bh_store_host(&solver->store, box_volume(cells), sizeof *kept);
    for (int64_t y = cells.lo[1]; kept && y < cells.hi[1]; y++)
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++)
            *kept++ = cell_foundation(&solver->form, &solver->mesh, x, y);
}

void bh_restate_foundation(bh_solver *solver, double uniform_part) {
    double *range = solver->plate.foundation;
    solver->withheld_foundation = uniform_part - solver->options.foundation;
    for (int end = 0; end < 2; end++)
        range[end] = solver->mesh.varies ? range[end] + solver->withheld_foundation : uniform_part;
}

static double given_foundation(const bh_solver *solver, int64_t x, int64_t y) {
    if (!solver->mesh.varies) return solver->plate.foundation[0];
    if (!solver->kept_foundation) return cell_foundation(&solver->form, &solver->mesh, x, y);
    const Vector cells = {.nodes = solver->mg.level->cells};
    return solver->kept_foundation[vector_index(&cells, x, y, 0)] + solver->withheld_foundation;
}

static void survey_cells(bh_solver *solver, bh_plate *plate) {
    const Mesh *mesh = &solver->mesh;
    Box cells = solver->mg.level->cells;
    double rigidity[2] = {INFINITY, 0}, foundation[2] = {INFINITY, 0}, missing = 0;
    for (int64_t y = cells.lo[1]; y < cells.hi[1] && !box_is_empty(cells); y++) {
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) {
            missing += cell_is_missing(mesh, x, y);
            if (cell_is_missing(mesh, x, y)) continue;
            widen(rigidity, cell_rigidity(&solver->form, mesh, x, y));
            widen(foundation, given_foundation(solver, x, y));
        }
    }
    double most[4] = {-rigidity[0], rigidity[1], -foundation[0], foundation[1]};
    bh_team_max(&solver->team, most, 4);
    bh_team_sum(&solver->team, &missing, 1);
    *plate = (bh_plate){
        true, {-most[0], most[1]}, {-most[2], most[3]}, .missing_cells = (int64_t)missing};
}

bh_status bh_survey_plate(bh_solver *solver, bh_error *error) {
    (void)error;
    const Mesh *mesh = &solver->mesh;
    const Form *form = &solver->form;
    bh_plate *plate = &solver->plate;
    *plate = (bh_plate){.rigidity = {form->rigidity, form->rigidity},
                        .foundation = {form->foundation, form->foundation}};
    if (mesh->varies) survey_cells(solver, plate);
    for (int a = 0; a < mesh->dim; a++) {
        const Axis *axis = &mesh->axis[a];
        plate->width[a][0] = INFINITY;
        for (int64_t cell = 0; cell < (axis->lines ? axis->cells : 1); cell++)
            widen(plate->width[a], (double)axis_width(axis, cell));
    }
    return BH_OK;
}

const bh_plate *bh_get_plate(const bh_solver *solver) {
    return solver ? &solver->plate : NULL;
}

double bh_get_line(const bh_solver *solver, int axis, int64_t line) {
    if (!solver || axis < 0 || axis >= solver->mesh.dim || line < 0 ||
        line > solver->mesh.axis[axis].cells)
        return NAN;
    return (double)axis_coordinate(&solver->mesh.axis[axis], line, 0);
}

bh_block bh_get_cells(const bh_solver *solver) {
    bh_block block = {.count = {0, 0, 1}};
    for (int a = 0; solver && a < solver->mesh.dim; a++) {
        block.first[a] = solver->mg.level->cells.lo[a];
        block.count[a] = box_extent(solver->mg.level->cells, a);
    }
    return block;
}

bh_status bh_get_coefficients(const bh_solver *solver, const bh_block *part, double *rigidity,
                              double *foundation, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_solver(solver, error));
    BH_TRY(bh_require_plate(&solver->options, "rigidity or foundation", error));
    const Mesh *mesh = &solver->mesh;
    Box cells = solver->mg.level->cells;
    if (!narrow_to_part(mesh, part, &cells))
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the part is not within this rank's cells; see bh_get_cells");
    if (box_is_empty(cells)) return BH_OK;
    int64_t height = box_extent(cells, 1);
    for (int64_t row = 0; row < height * box_extent(cells, 2); row++) {
        for (int64_t x = cells.lo[0], y = cells.lo[1] + row % height; x < cells.hi[0]; x++) {
            bool missing = cell_is_missing(mesh, x, y);
            if (rigidity) *rigidity++ = missing ? NAN : cell_rigidity(&solver->form, mesh, x, y);
            if (foundation) *foundation++ = missing ? NAN : given_foundation(solver, x, y);
        }
    }
    return BH_OK;
}
