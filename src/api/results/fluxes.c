#include "api/results/fluxes.h"

#include "fem/integrals.h"

void bh_subtract_fluxes(bh_solver *solver, wide faces[FACES]) {
    const Mesh *mesh = &solver->mesh;
    for (int face = 0; face < 2 * mesh->dim; face++) {
        Field field = bh_make_field((bh_function){0}, "boundary value", mesh, face);
        Term value = {&field, .basis = &solver->basis, .mesh = mesh, .datum = BH_DATUM_VALUE};
        Tiling tiles =
            bh_host_tiles(mesh, box_intersect(bh_term_cells(&value), solver->mg.level->cells));
        for (int64_t t = 0; t < tiles.count; t++) {
            Box cells = box_tile(&tiles, t);
            bh_read_cells(solver, &solver->system->x, cells);
            faces[face] -= bh_integrate_flux(&value, &solver->form, cells, solver->scratch);
        }
    }
}
