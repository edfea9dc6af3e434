#include "fem/projection.h"

#include <math.h>
#include <string.h>

#include "base/error.h"
#include "fem/cell_map.h"

/* In zones, what the adaptive rule can take at once where the survey found nothing. */
#define WIDEST_SMOOTH 4.001

/* Where one of a cell's equal parts starts, counting the parts of all cells alike. */
static double unit_coordinate(const Axis *axis, int64_t part, int64_t parts) {
    if (!axis->lines) return (double)part / (double)(axis->cells * parts);
    if (part == axis->cells * parts) return 1;
    wide x = axis_coordinate(axis, part / parts, (wide)(part % parts) / parts);
    return (double)((x - axis->origin) / axis->size);
}

/* The cells, or with `parts` per cell, a box of one cell's parts. */
static UnitBox unit_box(const Projector *p, Box box, const int64_t parts[3]) {
    UnitBox unit = p->survey->field.whole;
    FOR_AXES (a) {
        if (!p->survey->field.spans[a]) continue;
        unit.lo[a] = unit_coordinate(&p->mesh->axis[a], box.lo[a], parts ? parts[a] : 1);
        unit.hi[a] = unit_coordinate(&p->mesh->axis[a], box.hi[a], parts ? parts[a] : 1);
    }
    return unit;
}

static double volume_of(const Projector *p, UnitBox box) {
    double volume = 1;
    FOR_AXES (a) volume *= p->survey->field.spans[a] ? box.hi[a] - box.lo[a] : 1;
    return volume;
}

static double volume_of_cell(const Projector *p, UnitBox cell) {
    double volume = 1;
    FOR_AXES (a) {
        const Axis *axis = &p->mesh->axis[a];
        if (!p->survey->field.spans[a]) continue;
        volume = axis->lines ? volume * (cell.hi[a] - cell.lo[a]) : volume / (double)axis->cells;
    }
    return volume;
}

/* Whether the Gauss rule suffices wherever the survey found nothing. */
static bool resolves_smooth(const Projector *p, Box cells) {
    FOR_AXES (a) {
        if (!p->survey->field.spans[a]) continue;
        int64_t end = p->mesh->axis[a].lines ? cells.hi[a] : cells.lo[a] + 1;
        for (int64_t cell = cells.lo[a]; cell < end; cell++)
            if (bh_unit_width(p->mesh, a, cell) > (p->mesh->degree - 1) * p->survey->zone)
                return false;
    }
    return true;
}

bool bh_needs_projection(const Projector *projector, Box cells) {
    return !resolves_smooth(projector, cells) ||
           bh_is_near_rough(projector->survey, unit_box(projector, cells, NULL));
}

typedef struct {
    const Projector *projector;
    UnitBox cell;
    Projected *outcome;
    CellIntegrals integrals;
    int64_t windows[3];
} CellWork;

/* A window's share of the work goes by its size or by the count of windows, whichever gives more.
 * Between even lines the two agree. */
static double budget_of(const Projector *p, UnitBox window) {
    return p->evaluations * fmax(volume_of(p, window) / p->rough_share, 1 / p->rough_windows);
}

/* Halves a box of windows until it is one, or is smooth and small enough for the rule. */
static bh_status integrate_windows(CellWork *work, Box windows, bh_error *error) {
    const Projector *p = work->projector;
    AdaptiveJob job = {&p->rule, &p->survey->field, work->cell, unit_box(p, windows, work->windows),
                       .tolerance = INFINITY};
    double width = width_of(job.part) / p->survey->zone;
    bool is_near_rough = bh_is_near_rough(p->survey, job.part);
    if (!is_near_rough && width <= WIDEST_SMOOTH)
        return bh_integrate_adaptively(&job, &work->integrals, error);
    if (box_volume(windows) == 1) {
        View view = bh_view_window(p->survey, job.part);
        work->outcome->is_near_rough |= view.is_rough || view.has_tip;
        if (!work->outcome->is_near_rough &&
            work->windows[0] * work->windows[1] * work->windows[2] == 1) {
            work->outcome->replaced = false;
            return BH_OK;
        }
        work->integrals.budget = budget_of(p, job.part);
        return bh_integrate_window(p->survey, job, view, &work->integrals, error);
    }
    int64_t most[3];
    FOR_AXES (a) {
        bool is_long = job.part.hi[a] - job.part.lo[a] > 0.5 * width * p->survey->zone;
        most[a] = max64(1, ceil_div(box_extent(windows, a), is_long ? 2 : 1));
    }
    Tiling halves = box_tiling(windows, most);
    if (halves.count == 1) halves = box_tiling(windows, (int64_t[]){1, 1, 1});
    for (int64_t h = 0; h < halves.count; h++)
        BH_TRY(integrate_windows(work, box_tile(&halves, h), error));
    return BH_OK;
}

/* A smooth function keeps the Gauss rule as long as that gets the force and its spread right. */
static bool gauss_serves(const Projector *p, const double *values, const double *projection,
                         bool is_near_rough) {
    double net = 0, gross = 0, size = 0;
    for (int i = 0; i < p->values; i++) {
        net += p->weight[i] * (values[i] - projection[i]);
        gross += p->weight[i] * fabs(values[i] - projection[i]);
        size += p->weight[i] * fabs(projection[i]);
    }
    if (is_near_rough) return gross <= 1e-9 * size;
    size += p->survey->typical;
    return fabs(net) <= 2e-5 * size && gross <= 1e-2 * size;
}

bh_status bh_project_cell(const Projector *projector, Box cell, double *values, Projected *outcome,
                          bh_error *error) {
    const Projector *p = projector;
    *outcome = (Projected){.replaced = bh_needs_projection(p, cell)};
    if (!outcome->replaced) return BH_OK;
    CellWork work = {p, unit_box(p, cell, NULL), outcome, {{0}, 0, 0}, {0}};
    double *projection = work.integrals.moments;
    double volume = volume_of_cell(p, work.cell);
    FOR_AXES (a) {
        work.windows[a] = bh_windows_in_cell(p, a, cell.lo[a]);
        cell.lo[a] *= work.windows[a];
        cell.hi[a] *= work.windows[a];
    }
    BH_TRY(integrate_windows(&work, cell, error));
    outcome->doubt = work.integrals.doubt;
    if (!outcome->replaced) return BH_OK;
    for (int i = 0; i < p->values; i++) projection[i] /= volume * p->weight[i];
    outcome->replaced = !gauss_serves(p, values, projection, outcome->is_near_rough);
    if (outcome->replaced) memcpy(values, projection, p->values * sizeof *values);
    return BH_OK;
}

bh_status bh_project_tile(const Projector *projector, Box cells, Box own, double *values,
                          double *doubt, bh_error *error) {
    if (!bh_needs_projection(projector, cells)) return BH_OK;
    int64_t count[3], stride[4] = {1}, offset[CELL_VALUES];
    FOR_AXES (a) {
        count[a] = projector->survey->field.spans[a] ? projector->rule.tests : 1;
        stride[a + 1] = stride[a] * count[a] * box_extent(cells, a);
    }
    for (int i = 0; i < projector->values; i++)
        offset[i] = i % count[0] + i / count[0] % count[1] * stride[1] +
                    i / (count[0] * count[1]) * stride[2];
    Tiling each = box_tiling(cells, (int64_t[]){1, 1, 1});
    for (int64_t c = 0; c < each.count; c++) {
        Box cell = box_tile(&each, c);
        if (!projector->survey->field.is_factor &&
            cell_is_missing(projector->mesh, cell.lo[0], cell.lo[1]))
            continue;
        if (!bh_needs_projection(projector, cell)) continue;
        double *first = values, of_cell[CELL_VALUES];
        FOR_AXES (a) first += (cell.lo[a] - cells.lo[a]) * count[a] * stride[a];
        for (int i = 0; i < projector->values; i++) of_cell[i] = first[offset[i]];
        Projected outcome;
        BH_TRY(bh_project_cell(projector, cell, of_cell, &outcome, error));
        for (int i = 0; i < projector->values; i++) first[offset[i]] = of_cell[i];
        if (!box_is_empty(box_intersect(cell, own))) *doubt += outcome.doubt;
    }
    return BH_OK;
}
