#include "api/data/lines.h"

#include "api/data/held.h"
#include "fem/plate_boxes.h"

enum { PIECE_CELLS = 4096 };
_Static_assert(3 * PIECE_CELLS * MAX_NODES <= TILE_VALUES, "three lines must fit the scratch");

static void keep_held_loads(bh_solver *solver, wide scale, wide sums[3][PARTS]) {
    for (int group = 0; group < GROUPS; group++) {
        wide force = scale;
        FOR_AXES (a) force *= sums[a][part_of(group, a)];
        bh_share_among_faces(group, force, solver->held_loads);
    }
}

static bh_status add_piece(bh_solver *solver, const System *system, ProductLoad *load, Box piece,
                           Box within, Vector *target, bh_error *error) {
    const Mesh *mesh = &system->matrix.mesh;
    Box owned = mesh_owned_nodes(mesh, piece), unknowns = mesh_unknowns(mesh, owned);
    double *line = solver->scratch->nodal;
    wide force = load->scale, sums[3][PARTS] = {{0}};
    FOR_AXES (a) {
        line[0] = 1;
        if (a < mesh->dim) BH_TRY(load->integrate(load->factors, a, piece, within, line, error));
        wide sum = 0, factor = a == 0 ? load->scale / system->level->scale : 1;
        for (int64_t i = 0; i < box_extent(owned, a); i++) sum += line[i];
        force *= sum;
        if (unknowns.lo[a] > owned.lo[a]) sums[a][LOWER_PART] = line[0];
        if (unknowns.hi[a] < owned.hi[a]) sums[a][UPPER_PART] = line[box_extent(owned, a) - 1];
        sums[a][OPEN_PART] = sum - sums[a][LOWER_PART] - sums[a][UPPER_PART];
        const double *of_unknowns = line + (unknowns.lo[a] - owned.lo[a]);
        for (int64_t i = 0; i < box_extent(unknowns, a); i++)
            *line++ = (double)(factor * of_unknowns[i]);
    }
    load->force += force;
    if (system == solver->system) keep_held_loads(solver, load->scale, sums);
    solver->mg.backend->add_product(solver->mg.device, target, unknowns, solver->scratch->nodal);
    return BH_OK;
}

bh_status bh_assemble_product(bh_solver *solver, const System *system, ProductLoad *load,
                              Vector *target, bh_error *error) {
    const Mesh *mesh = &system->matrix.mesh;
    Box own = system->level->cells;
    Box loaded = box_intersect(load->cells, mesh_grow(mesh, own, uniform_reach(1, 0)));
    FOR_PLATE_BOXES (within, mesh, loaded) {
        /* The cells above own the upper nodes. */
        Tiling pieces = box_tiling(box_intersect(mesh_grow(mesh, within, uniform_reach(0, 1)), own),
                                   (int64_t[]){PIECE_CELLS, PIECE_CELLS, PIECE_CELLS});
        for (int64_t n = 0; n < pieces.count; n++)
            BH_TRY(add_piece(solver, system, load, box_tile(&pieces, n), within, target, error));
    }
    return BH_OK;
}
