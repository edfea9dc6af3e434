#include "api/accuracy/within_cells.h"

#include <math.h>
#include <stdlib.h>

#include "api/accuracy/map_points.h"
#include "api/maps/levels.h"
#include "fem/cell_map.h"

/* Less than this is the rounding of a mean. */
static const double NOISE = 1e-12;

typedef struct {
    double mean, slope[2], range; /* of the value less the cell's */
    double inverse;               /* its mean */
    double steps[2];              /* from point to point, summed along a direction */
} Summary;

static Summary summarize(const MapPoints *points, double of_cell, bool with_inverse) {
    Summary sum = {0};
    const double *value = points->value, *wx = points->weight[0], *wy = points->weight[1];
    for (int j = 0; j < points->count[1]; j++) {
        for (int i = 0; i < points->count[0]; i++, value++) {
            double excess = *value - of_cell;
            sum.mean += wx[i] * wy[j] * excess;
            sum.slope[0] += points->lever[0][i] * wy[j] * excess;
            sum.slope[1] += wx[i] * points->lever[1][j] * excess;
            if (fabs(excess) > sum.range) sum.range = fabs(excess);
            if (with_inverse) sum.inverse += wx[i] * wy[j] * points->inverse[value - points->value];
            if (i > 0) sum.steps[0] += wy[j] * fabs(*value - value[-1]);
            if (j > 0) sum.steps[1] += wx[i] * fabs(*value - value[-points->count[0]]);
        }
    }
    return sum;
}

static Excess excess_of(const Summary *sum, double unit) {
    return (Excess){(float)(sum->mean / unit),
                    {(float)(sum->slope[0] / unit), (float)(sum->slope[1] / unit)}};
}

/* A raster's quarters can be alike although their pixels are not. */
static float share_of_x(const Summary *sum, double of_cell) {
    double both = sum->steps[0] + sum->steps[1];
    return both > NOISE * of_cell ? (float)(sum->steps[0] / both) : 0.5F;
}

/* Both return whether the coefficient varies. */
static bool note_rigidity(const MapPoints *points, double rigidity, WithinCell *cell) {
    Summary sum = summarize(points, rigidity, true);
    double scatter = (rigidity + sum.mean) * sum.inverse - 1;
    if (!(scatter > NOISE)) scatter = 0;
    if (sum.range <= NOISE * rigidity && scatter == 0) return false;
    cell->rigidity = excess_of(&sum, rigidity);
    cell->scatter = (float)fmin(scatter, 1e30);
    cell->range = (float)fmax(sum.range / rigidity, sqrt(3 * fmin(scatter, 1)));
    cell->share_of_x = share_of_x(&sum, rigidity);
    return true;
}

static bool note_foundation(const MapPoints *points, double foundation, double unit,
                            WithinCell *cell) {
    Summary sum = summarize(points, foundation, false);
    if (sum.range <= NOISE * foundation) return false;
    cell->foundation = excess_of(&sum, unit);
    float share = share_of_x(&sum, foundation);
    cell->share_of_x = cell->range > 0 ? (cell->share_of_x + share) / 2 : share;
    return true;
}

static bh_status look_within(bh_solver *solver, MapReader *reader, MapPoints *points, bool *varies,
                             bh_error *error) {
    WithinCells *all = solver->within_cells;
    const Form *form = &solver->form;
    const Mesh *mesh = &solver->mesh;
    int64_t index = 0;
    for (int64_t y = all->cells.lo[1]; y < all->cells.hi[1]; y++) {
        for (int64_t x = all->cells.lo[0]; x < all->cells.hi[0]; x++, index++) {
            if (cell_is_missing(mesh, x, y)) continue;
            BH_TRY(bh_read_map_points(reader, x, y, points, error));
            WithinCell cell = within_cell(solver, x, y);
            if (!(reader->of_rigidity
                      ? note_rigidity(points, cell_rigidity(form, mesh, x, y), &cell)
                      : note_foundation(points, cell_foundation(form, mesh, x, y),
                                        unit_of_foundation(form), &cell)))
                continue;
            if (!all->cell)
                all->cell = bh_store_host(&solver->store, box_volume(all->cells), sizeof cell);
            if (!all->cell) return no_room_for_maps(error);
            all->cell[index] = cell;
            *varies = true;
        }
    }
    return BH_OK;
}

static bh_status look_at_map(bh_solver *solver, bool of_rigidity, bool *varies, bh_error *error) {
    const bh_map *map = of_rigidity ? solver->options.rigidity_map : solver->options.foundation_map;
    if (!map || bh_is_constant_on_cells(map, &solver->mesh)) return BH_OK;
    MapReader reader = {&solver->options, &solver->mesh, of_rigidity,
                        .cells = solver->within_cells->cells};
    MapPoints *points = malloc(sizeof *points);
    bh_status status =
        points ? look_within(solver, &reader, points, varies, error) : no_room_for_maps(error);
    free(points);
    free(reader.lines);
    free(reader.means);
    double anywhere = *varies;
    bh_team_max(&solver->team, &anywhere, 1);
    *varies = anywhere > 0;
    return bh_team_agree(&solver->team, status, error);
}

bh_status bh_look_within_cells(bh_solver *solver, Box own, bh_error *error) {
    if (!solver->options.rigidity_map && !solver->options.foundation_map) return BH_OK;
    WithinCells *all = solver->within_cells = bh_store_host(&solver->store, 1, sizeof *all);
    bh_status status = bh_team_agree(&solver->team, all ? BH_OK : no_room_for_maps(error), error);
    if (!all || status != BH_OK) return status;
    all->cells = mesh_grow(&solver->mesh, own, uniform_reach(1, 0));
    BH_TRY(look_at_map(solver, true, &all->rigidity_varies, error));
    return look_at_map(solver, false, &all->foundation_varies, error);
}
