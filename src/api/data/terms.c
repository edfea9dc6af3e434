/* Assembles a term of the right-hand side on the host, tile by tile, for the back end's vector. */
#include "api/data/data.h"

static wide sum_over(const double *values, Box all, Box part) {
    Vector layout = {.nodes = all};
    int64_t length = box_extent(part, 0);
    wide sum = 0;
    for (int64_t z = part.lo[2]; z < part.hi[2]; z++) {
        for (int64_t y = part.lo[1]; y < part.hi[1]; y++) {
            const double *row = values + vector_index(&layout, part.lo[0], y, z);
            double of_row = 0;
#pragma omp simd reduction(+ : of_row) simdlen(8)
            for (int64_t x = 0; x < length; x++) of_row += row[x];
            sum += of_row;
        }
    }
    return sum;
}

/* A tile takes in the cells below it, so that each node's sum is formed whole, and the same on any
 * partition. */
bh_status bh_assemble_term(bh_solver *solver, const System *system, Term *term, Vector *vector,
                           wide *sum, bh_error *error) {
    const Mesh *mesh = term->mesh;
    Multigrid *mg = &solver->mg;
    Box covered = bh_term_cells(term);
    Box reached = mesh_grow(mesh, covered, uniform_reach(0, 1));
    Tiling tiles = bh_host_tiles(mesh, box_intersect(reached, system->level->cells));
    for (int64_t t = 0; t < tiles.count; t++) {
        Box tile = box_tile(&tiles, t);
        Box cells = box_intersect(mesh_grow(mesh, tile, uniform_reach(1, 0)), covered);
        Box nodes = mesh_closure(mesh, cells);
        Box owned = box_intersect(nodes, mesh_owned_nodes(mesh, tile));
        Box unknowns = mesh_unknowns(mesh, owned);
        if (box_is_empty(unknowns)) continue;
        const double *integrals = NULL;
        term->own = tile;
        BH_TRY(bh_integrate_term(term, &solver->form, cells, solver->scratch, &integrals, error));
        *sum += sum_over(integrals, nodes, owned) * system->level->scale;
        bh_crop(integrals, nodes, unknowns, solver->scratch->nodal);
        mg->backend->add(mg->device, vector, unknowns, solver->scratch->nodal);
    }
    return BH_OK;
}
