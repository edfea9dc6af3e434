#include "api/data/lines.h"

enum { PIECE_CELLS = 4096 };
_Static_assert(3 * PIECE_CELLS * MAX_NODES <= TILE_VALUES, "three lines must fit the scratch");

static bh_status add_piece(bh_solver *solver, const System *system, ProductLoad *load, Box piece,
                           Vector *target, bh_error *error) {
    const Mesh *mesh = &system->matrix.mesh;
    Box owned = mesh_owned_nodes(mesh, piece), unknowns = mesh_unknowns(mesh, owned);
    double *line = solver->scratch->nodal;
    wide force = load->scale;
    FOR_AXES (a) {
        line[0] = 1;
        if (a < mesh->dim) BH_TRY(load->integrate(load->factors, a, piece, line, error));
        wide sum = 0, factor = a == 0 ? load->scale / system->level->scale : 1;
        for (int64_t i = 0; i < box_extent(owned, a); i++) sum += line[i];
        force *= sum;
        const double *of_unknowns = line + (unknowns.lo[a] - owned.lo[a]);
        for (int64_t i = 0; i < box_extent(unknowns, a); i++)
            *line++ = (double)(factor * of_unknowns[i]);
    }
    load->force += force;
    solver->mg.backend->add_product(solver->mg.device, target, unknowns, solver->scratch->nodal);
    return BH_OK;
}

bh_status bh_assemble_product(bh_solver *solver, const System *system, ProductLoad *load,
                              Vector *target, bh_error *error) {
    Tiling pieces = box_tiling(box_intersect(load->cells, system->level->cells),
                               (int64_t[]){PIECE_CELLS, PIECE_CELLS, PIECE_CELLS});
    for (int64_t n = 0; n < pieces.count; n++)
        BH_TRY(add_piece(solver, system, load, box_tile(&pieces, n), target, error));
    return BH_OK;
}
