/* A mass that follows the thickness. Its operator is that of a foundation with maps of its own,
 * whose coarse levels take the same means as the shift in the solver's. */
#include <string.h>

#include "api/maps/levels.h"
#include "api/modes/modes.h"
#include "api/modes/shift.h"

static bh_status take_masses(bh_solver *solver, const LevelPlan *plan, Box cells, double *values,
                             bh_error *error) {
    (void)plan, (void)error;
    for (int64_t y = cells.lo[1]; y < cells.hi[1]; y++) {
        for (int64_t x = cells.lo[0]; x < cells.hi[0]; x++, values++) {
            const CellCoefficients *cell = map_cell(solver->mesh.map, x, y);
            values[0] = cell->rigidity;
            values[box_volume(cells)] = relative_mass(cell, true);
        }
    }
    return BH_OK;
}

bh_status bh_map_masses(bh_solver *solver, LevelPlan **plans, bh_error *error) {
    LevelPlan *copy = *plans = bh_store_host(&solver->store, solver->systems, sizeof *copy);
    if (copy) memcpy(copy, solver->hierarchy.level, solver->systems * sizeof *copy);
    BH_TRY(bh_team_agree(&solver->team, copy ? BH_OK : no_room_for_maps(error), error));
    for (int l = 0; copy && l < solver->systems; l++)
        BH_TRY(bh_map_level(solver, &copy[l], l == 0 ? take_masses : bh_take_means, error));
    return BH_OK;
}
