#include "api/accuracy/in_cell.h"

#include "api/accuracy/at_cell_nodes.h"
#include "api/results/cell_scales.h"

static double kink_at(bh_solver *solver, const Vector *vector, Box cell, int axis, int end) {
    Quantity slope = {1, {{.factor = 1}}};
    slope.term[0].derivative[axis] = 1;
    return bh_jump_at_face(solver, vector, &slope, cell, axis, end);
}

/* The width of a layer under tension if the cell is too wide to show it, and else 0. */
static double hidden_layer(const bh_solver *solver, const CellScales *cell, int axis) {
    double layer = sqrt(cell->rigidity / fmax(solver->form.tension[axis], 0));
    return layer < thinnest_layer_in(cell->width[axis], solver->mesh.degree) ? layer : 0;
}

/* Where two degrees disagree by a tenth, the error may not have begun to fall. */
static double in_unresolved_layer(const InCell *in, const CellScales *cell, int axis) {
    if (in->difference <= 0.1 * in->magnitude) return 0;
    double width = thinnest_layer_in(cell->width[axis], in->solver->mesh.degree);
    return in->difference *
           (width * sqrt(fmax(in->solver->form.tension[axis], 0) / cell->rigidity) +
            width * width * sqrt(cell->foundation / cell->rigidity));
}

/* At degree 2, the moment across a face jumps by as much as it should vary in the cell. */
static double moment_in_steps(const InCell *in, const CellScales *cell, int axis) {
    bh_solver *solver = in->solver;
    double d = solver->form.rigidity, step = 0;
    Quantity moment = {
        2,
        {{d, {2 * !axis, 2 * axis, 0}, TIMES_RIGIDITY},
         {d * solver->form.poisson_ratio, {2 * axis, 2 * !axis, 0}, TIMES_RIGIDITY}}};
    for (int end = 0; end < 2; end++)
        if (rigidity_of(solver, cell_beside(in->cell, axis, end)) > 0)
            step =
                fmax(step, bh_jump_at_face(solver, solver->bending, &moment, in->cell, axis, end));
    double share = 2 * cell->width[axis] / solver->mesh.axis[axis].size;
    return step / 2 +
           share * share * bh_largest_in_cells(solver, solver->bending, &moment, in->cell);
}

/* At degree 2 much of the bending goes into kinks, which the softer side yields to. */
static double moment_in_kink(const InCell *in, const CellScales *cell, int axis, int end) {
    bh_solver *solver = in->solver;
    Box next = cell_beside(in->cell, axis, end);
    double compliance = cell->width[axis] / cell->rigidity, other = rigidity_of(solver, next);
    if (other > 0)
        compliance =
            (compliance + (double)axis_width(&solver->mesh.axis[axis], next.lo[axis]) / other) / 2;
    return 6 / compliance * kink_at(solver, &solver->system->p, in->cell, axis, end);
}

/* A hidden layer shows as a kink. Or it does not show at all, if only the moment has to change in
 * it: at an edge, and where the rigidity does. */
static double moment_at_face(const InCell *in, const CellScales *cell, int axis, int end) {
    bh_solver *solver = in->solver;
    const Axis *along = &solver->mesh.axis[axis];
    int64_t own = in->cell.lo[axis];
    double other = rigidity_of(solver, cell_beside(in->cell, axis, end));
    double moment = solver->mesh.degree == 2 ? moment_in_kink(in, cell, axis, end) : 0;
    double layer = hidden_layer(solver, cell, axis);
    if (layer == 0) return moment;
    moment += cell->rigidity / layer * kink_at(solver, solver->bending, in->cell, axis, end);
    if (is_at_end(&solver->mesh, in->cell, axis, end) && along->end[end] == END_SYMMETRIC)
        return moment;
    double distance = fabs(in->reading->point[axis] - (double)axis_coordinate(along, own, end));
    return moment + in->magnitude * exp(-distance / layer) * fabs(other - cell->rigidity) /
                        fmax(other, cell->rigidity);
}

static double missed_deflection(const InCell *in, const CellScales *cell, int axis) {
    bh_solver *solver = in->solver;
    double layer = hidden_layer(solver, cell, axis), missed = 0, width = cell->width[axis];
    for (int end = 0; end < 2 && layer > 0; end++)
        missed = fmax(missed, layer / 2 * kink_at(solver, solver->bending, in->cell, axis, end));
    if (solver->mesh.degree > 2) return missed;
    return missed + moment_in_steps(in, cell, axis) * width * width / (15 * cell->rigidity);
}

static double missed_moment(const InCell *in, const CellScales *cell, int axis) {
    double moment = fmax(moment_at_face(in, cell, axis, 0), moment_at_face(in, cell, axis, 1));
    if (in->solver->mesh.degree == 2) moment += moment_in_steps(in, cell, axis);
    if (is_shear(in->reading->quantity)) moment *= in->solver->mesh.degree / cell->width[axis];
    return moment;
}

double bh_missed_along(const InCell *in, int axis) {
    CellScales cell = cell_scales(in->solver, in->cell.lo[0], in->cell.lo[1]);
    return in_unresolved_layer(in, &cell, axis) + (in->reading->quantity == BH_DEFLECTION
                                                       ? missed_deflection
                                                       : missed_moment)(in, &cell, axis);
}

/* Such a layer moves a membrane's edge inwards by its width. By the maximum principle, that changes
 * the deflection nowhere more than at the edge. */
double bh_shift_by_clamp(bh_solver *solver, int face) {
    int axis = face / 2, end = face % 2;
    Box row = mesh_cells(&solver->mesh);
    row.lo[axis] = end ? row.hi[axis] - 1 : 0;
    row.hi[axis] = row.lo[axis] + 1;
    Tiling cells = box_tiling(box_intersect(row, solver->mg.level->cells), (int64_t[]){1, 1, 1});
    double shift = 0;
    for (int64_t c = 0; c < cells.count; c++) {
        Box one = box_tile(&cells, c);
        CellScales cell = cell_scales(solver, one.lo[0], one.lo[1]);
        double layer = hidden_layer(solver, &cell, axis);
        if (layer > 0)
            shift = fmax(shift, layer * kink_at(solver, &solver->system->x, one, axis, end));
    }
    return shift;
}
