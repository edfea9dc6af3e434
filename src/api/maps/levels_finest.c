#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "api/accuracy/within_cells.h"
#include "api/maps/levels.h"
#include "api/maps/sampling.h"
#include "base/axis.h"
#include "comm/cell_values.h"
#include "comm/resources.h"

bh_status bh_map_level(bh_solver *solver, LevelPlan *plan, FillCells fill, bh_error *error) {
    Team *team = &solver->team;
    Box owned = bh_rank_cells(&plan->inherited, team->rank);
    Box mapped = bh_mapped_cells(bh_rank_cells(&plan->partition, team->rank));
    CellMap *map = plan->mesh.map = bh_store_host(&solver->store, 1, sizeof *map);
    if (map)
        *map =
            (CellMap){.cells = mapped,
                      .cell = bh_store_host(&solver->store, box_volume(mapped), sizeof *map->cell),
                      .has_openings = solver->options.opening_count > 0};
    double *values =
        solver->store.exhausted ? NULL : malloc((2 * box_volume(owned) + 1) * sizeof *values);
    bh_status status = !values               ? no_room_for_maps(error)
                       : box_is_empty(owned) ? BH_OK
                                             : fill(solver, plan, owned, values, error);
    status = bh_team_agree(team, status, error);
    if (status == BH_OK)
        status =
            bh_share_cells(team, &plan->mesh, &plan->inherited, &plan->partition, values, error);
    free(values);
    return status;
}

static bh_status sample(bh_solver *solver, const LevelPlan *plan, Box cells, double *values,
                        bh_error *error) {
    return bh_sample_plate(&solver->options, &plan->mesh, cells, values, values + box_volume(cells),
                           error);
}

/* Sums over the cells of the plate, in relative widths. */
enum { AREA, LOG_RIGIDITY, FOUNDATION, COMPLIANCE, STIFFNESS, SUMS };

static void sum_cells(const Mesh *mesh, Box cells, double sums[SUMS]) {
    double squared_aspect = pow(mesh_spacing(mesh, 0) / mesh_spacing(mesh, 1), 2);
    double share_of_y = squared_aspect * squared_aspect / (1 + squared_aspect * squared_aspect);
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        double q = axis_relative_width(&mesh->axis[1], y);
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++) {
            const CellCoefficients *cell = map_cell(mesh->map, x, y);
            if (cell->rigidity == 0) continue;
            double p = axis_relative_width(&mesh->axis[0], x), area = p * q;
            sums[AREA] += area;
            sums[LOG_RIGIDITY] += area * ilogb(cell->rigidity);
            sums[FOUNDATION] += area * cell->foundation;
            sums[COMPLIANCE] += area / cell->rigidity;
            sums[STIFFNESS] += cell->rigidity *
                               ((1 - share_of_y) * q / (p * p * p) + share_of_y * p / (q * q * q));
        }
    }
}

/* Drops the round-off by which sums differ between partitions. The offset keeps round numbers away
 * from the steps. */
static double to_few_bits(double number) {
    int exponent = 0;
    double mantissa = frexp(number * (1 + 1e-5), &exponent);
    return ldexp(floor(1024 * mantissa), exponent - 10);
}

static void normalize(bh_solver *solver, const Mesh *mesh, Box cells) {
    double sums[SUMS] = {0};
    sum_cells(mesh, cells, sums);
    bh_team_sum(&solver->team, sums, SUMS);
    Form *form = &solver->form;
    form->rigidity = ldexp(1, (int)floor(sums[LOG_RIGIDITY] / sums[AREA] + 0.9001));
    form->foundation = to_few_bits(sums[FOUNDATION] / sums[AREA]);
    CellMap *map = mesh->map;
    map->roughness = to_few_bits(sums[STIFFNESS] / sums[AREA] * (sums[COMPLIANCE] / sums[AREA]));
    for (CellCoefficients *cell = map->cell; cell < map->cell + box_volume(map->cells); cell++) {
        cell->foundation =
            form->foundation > 0 ? cell->foundation / form->foundation : cell->rigidity > 0;
        cell->rigidity /= form->rigidity;
    }
}

static void keep_lines(bh_solver *solver, Mesh *mesh) {
    for (int a = 0; a < 2; a++) {
        Axis *axis = &mesh->axis[a];
        double *copy =
            axis->lines ? bh_store_host(&solver->store, axis->cells + 1, sizeof *copy) : NULL;
        if (copy)
            solver->options.breaks[a] = axis->lines =
                memcpy(copy, axis->lines, (axis->cells + 1) * sizeof *copy);
    }
}

bh_status bh_map_finest(bh_solver *solver, bh_error *error) {
    LevelPlan *plan = solver->hierarchy.level;
    Box cells = bh_rank_cells(&plan->partition, solver->team.rank);
    double bytes = (double)box_volume(cells) * (sizeof(CellCoefficients) + 2 * sizeof(double));
    BH_TRY(bh_team_agree(&solver->team, bh_check_host_memory(&solver->team, bytes, error), error));
    keep_lines(solver, &plan->mesh);
    bh_keep_openings(solver);
    BH_TRY(bh_map_level(solver, plan, sample, error));
    normalize(solver, &plan->mesh, cells);
    solver->mesh = plan->mesh;
    BH_TRY(bh_look_within_cells(solver, cells, error));
    bh_forget_maps(&solver->options);
    return BH_OK;
}
