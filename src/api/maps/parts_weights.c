/* The moments come in two passes, since those about a far point would lose digits. */
#include <math.h>
#include <stdlib.h>

#include "api/maps/levels.h"
#include "api/maps/parts.h"
#include "base/axis.h"
#include "fem/cell_map.h"

/* Of each weight, about the centre at hand. */
enum { TOTAL, FIRST, SECOND = FIRST + 2, PER_WEIGHT = SECOND + 3 };

/* Of each part. */
enum { AREA, BED = PER_WEIGHT, LOG_RIGIDITY = 2 * PER_WEIGHT, COMPLIANCE, PER_PART };

/* In the coordinates of a part's box. */
typedef struct {
    wide middle[2], width[2];
} Rectangle;

static void add_moments(const Rectangle *cell, wide weight, const Moments *about, wide *sums) {
    wide arm[2];
    sums[TOTAL] += weight;
    for (int a = 0; a < 2; a++) {
        arm[a] = cell->middle[a] - about->centre[a];
        sums[FIRST + a] += weight * arm[a];
        sums[SECOND + a] += weight * (arm[a] * arm[a] + cell->width[a] * cell->width[a] / 12);
    }
    sums[SECOND + 2] += weight * arm[0] * arm[1];
}

static void add_cell(const bh_solver *solver, const int64_t at[2], wide *sums) {
    const Mesh *mesh = &solver->mesh;
    const PartBlock *block = bh_block_of_cell(solver->parts, mesh, at[0], at[1]);
    if (!block) return;
    const Part *part = &solver->parts->part[block->part];
    Rectangle cell;
    wide area = 1;
    for (int a = 0; a < 2; a++) {
        const Axis *axis = &mesh->axis[a], *box = &part->box.axis[a];
        wide middle = axis_coordinate(axis, at[a], 0.5) + (wide)block->period[a] * axis->size;
        cell.middle[a] = (middle - box->origin) / box->size;
        cell.width[a] = axis_width(axis, at[a]) / box->size;
        area *= axis_width(axis, at[a]);
    }
    double rigidity = cell_rigidity(&solver->form, mesh, at[0], at[1]);
    sums += block->part * PER_PART;
    add_moments(&cell, area, &part->area, sums + AREA);
    add_moments(&cell, area * cell_foundation(&solver->form, mesh, at[0], at[1]), &part->bed,
                sums + BED);
    sums[LOG_RIGIDITY] += area * log(rigidity);
    sums[COMPLIANCE] += area / rigidity;
}

static void update_moments(const double *sums, Moments *moments) {
    double total = moments->total = sums[TOTAL];
    if (total == 0) return;
    for (int a = 0; a < 2; a++) {
        moments->centre[a] += sums[FIRST + a] / total;
        for (int b = 0; b < 2; b++)
            moments->covariance[a][b] = sums[SECOND + (a == b ? a : 2)] / total -
                                        sums[FIRST + a] / total * (sums[FIRST + b] / total);
    }
}

static void weigh(bh_solver *solver, wide *own, double *sums) {
    int count = solver->parts->count * PER_PART;
    Box cells = bh_rank_cells(&solver->hierarchy.level->partition, solver->team.rank);
    for (int n = 0; n < count; n++) own[n] = 0;
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++)
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++)
            add_cell(solver, (int64_t[]){x, y}, own);
    for (int n = 0; n < count; n++) sums[n] = (double)own[n];
    bh_team_sum(&solver->team, sums, count);
    for (int p = 0; p < solver->parts->count; p++, sums += PER_PART) {
        Part *part = &solver->parts->part[p];
        update_moments(sums + AREA, &part->area);
        update_moments(sums + BED, &part->bed);
        part->rigidity = exp(sums[LOG_RIGIDITY] / part->area.total);
        part->series_rigidity = part->area.total / sums[COMPLIANCE];
    }
}

/* Only parts that can move as a whole need their second moments in full. */
static bool any_part_moves(const Parts *parts) {
    for (int p = 0; p < parts->count; p++)
        if (bh_rigid_motion(&(Form){0}, &parts->part[p].box)) return true;
    return false;
}

bh_status bh_weigh_parts(bh_solver *solver, bh_error *error) {
    size_t count = (size_t)solver->parts->count * PER_PART;
    wide *own = calloc(count, sizeof *own);
    double *sums = calloc(count, sizeof *sums);
    bh_status status =
        bh_team_agree(&solver->team, own && sums ? BH_OK : no_room_for_maps(error), error);
    for (int pass = 0; own && sums && status == BH_OK && pass <= any_part_moves(solver->parts);
         pass++)
        weigh(solver, own, sums);
    free(own);
    free(sums);
    solver->form.parts = solver->parts;
    return status;
}
