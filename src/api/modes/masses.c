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

bh_status bh_map_masses(bh_solver *solver, LevelPlan plans[MAX_LEVELS], bh_error *error) {
    memcpy(plans, solver->hierarchy.level, solver->systems * sizeof *plans);
    for (int l = 0; l < solver->systems; l++)
        BH_TRY(bh_map_level(solver, &plans[l], l == 0 ? take_masses : bh_take_means, error));
    return BH_OK;
}
