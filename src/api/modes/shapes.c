/* The vectors' way from and to the host: the random start, and the finished shapes. */
#include <math.h>

#include "api/modes/modes.h"
#include "fem/cell_map.h"

static Tiling tiles_of(const System *system) {
    Box nodes = system->level->unknowns;
    int64_t depth = system->matrix.mesh.dim == 3 ? 16 : 1;
    return box_tiling(nodes, (int64_t[]){256, MODE_TILE_NODES / 256 / depth, depth});
}

static bool is_on_plate(const Mesh *mesh, int64_t x, int64_t y) {
    if (!mesh_has_openings(mesh)) return true;
    int k = mesh->degree;
    for (int64_t row = floor_div(y - 1, k); row * k <= y; row++)
        for (int64_t column = floor_div(x - 1, k); column * k <= x; column++)
            if (map_cell(mesh->map, column, row)->rigidity > 0) return true;
    return false;
}

int64_t bh_count_freedoms(bh_solver *solver, int level) {
    const Mesh *mesh = &solver->hierarchy.level[level].mesh;
    double missing = 0;
    if (mesh_has_openings(mesh)) {
        Box own = solver->mg.level[level].unknowns;
        for (int64_t y = own.lo[1]; y < own.hi[1] && !box_is_empty(own); y++)
            for (int64_t x = own.lo[0]; x < own.hi[0]; x++) missing += !is_on_plate(mesh, x, y);
        bh_team_sum(&solver->team, &missing, 1);
    }
    return box_volume(mesh_owned_unknowns(mesh, mesh_cells(mesh))) - (int64_t)missing -
           count_rigid_supports(&solver->options);
}

static double noise_at(int seed, int64_t x, int64_t y, int64_t z) {
    uint64_t bits = (uint64_t)seed;
    const int64_t node[] = {x, y, z};
    FOR_AXES (a) {
        bits = (bits + (uint64_t)node[a] + 1) * 0x9e3779b97f4a7c15U;
        bits = (bits ^ bits >> 29) * 0xbf58476d1ce4e5b9U;
        bits ^= bits >> 32;
    }
    return (double)(bits >> 11) * 0x1p-52 - 1;
}

void bh_fill_with_noise(bh_modes *modes, System *system, int seed, Vector *x) {
    Multigrid *mg = system->mg;
    mg->backend->zero(mg->device, x);
    Tiling tiles = tiles_of(system);
    for (int64_t t = 0; t < tiles.count; t++) {
        Box tile = box_tile(&tiles, t);
        double *next = modes->tile;
        for (int64_t k = tile.lo[2]; k < tile.hi[2]; k++)
            for (int64_t j = tile.lo[1]; j < tile.hi[1]; j++)
                for (int64_t i = tile.lo[0]; i < tile.hi[0]; i++)
                    *next++ = is_on_plate(&system->matrix.mesh, i, j) ? noise_at(seed, i, j, k) : 0;
        mg->backend->add(mg->device, x, tile, modes->tile);
    }
}

static double largest_magnitude(bh_modes *modes, const Vector *x) {
    bh_solver *solver = modes->solver;
    Tiling tiles = tiles_of(solver->system);
    double largest = 0;
    for (int64_t t = 0; t < tiles.count; t++) {
        Box tile = box_tile(&tiles, t);
        solver->mg.backend->read(solver->mg.device, x, tile, modes->tile);
        for (int64_t n = 0; n < box_volume(tile); n++)
            largest = fmax(largest, fabs(modes->tile[n]));
    }
    bh_team_max(&solver->team, &largest, 1);
    return largest;
}

bh_status bh_select_mode(bh_modes *modes, int index, bh_solver **shape, bh_error *error) {
    BH_HOLD_TRAPS;
    if (shape) *shape = NULL;
    if (!modes) return BH_FAIL(error, BH_BAD_INPUT, "the modes are NULL; find them first");
    bh_solver *solver = modes->solver;
    BH_TRY(bh_check_collective(solver, error));
    Arguments arguments = {0};
    arguments.status = bh_check_pointer(shape, "address for the shape", &arguments.cause);
    if (index < 0 || index >= modes->question.count)
        arguments.status =
            BH_FAIL(&arguments.cause, BH_BAD_INPUT, "the mode is %d; choose one from 0 to %d",
                    index, modes->question.count - 1);
    digest_number(&arguments, index);
    BH_TRY(bh_agree_on_arguments(solver, &arguments, "modes", error));

    /* Peaks of both signs often tie, so the sign comes from the product with a fixed vector. */
    System *system = solver->system;
    const Vector *x = &modes->block.pair[index].x;
    double sums[2];
    bh_fill_with_noise(modes, system, 0, &system->q);
    bh_system_dots(system, x, &system->q, &system->q, sums);
    bh_system_combine(system, copysign(1 / largest_magnitude(modes, x), sums[0]), x, 0, &system->x);
    bh_system_update_ghosts(system, &system->x);
    BH_TRY(bh_conclude(solver, BH_OK, &arguments.cause, error));
    if (shape) *shape = solver;
    return BH_OK;
}
