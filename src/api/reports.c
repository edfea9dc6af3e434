#include "api/solver.h"

static void warn_of_precision(bh_solver *solver) {
    if (solver->systems > 1 ||
        bh_rounding_energy(solver->system->spectrum, solver->mg.cycle.real) < 10)
        return;
    bh_error earlier = solver->hardware.note;
    bh_describe(
        &solver->hardware.note,
        "%s%son a mesh this fine, a start from the coarse levels or double precision needs far "
        "fewer iterations",
        earlier.message, *earlier.message ? "; " : "");
}

void bh_fill_info(bh_solver *solver) {
    warn_of_precision(solver);
    const Device *device = solver->mg.device;
    Box nodes = mesh_nodes(&solver->mesh);
    solver->info = (bh_info){
        .nodes = {nodes.hi[0], nodes.hi[1], nodes.hi[2]},
        .dofs = box_volume(nodes),
        .ranks = solver->team.ranks,
        .threads = device->threads,
        .levels = solver->hierarchy.levels,
        .backend = device->backend->name,
        .device = device->name,
        .simd = device->simd,
        .transport = solver->mg.transport->name,
        .bytes = solver->store.bytes,
        .omega = solver->mg.cycle.smoother.omega,
        .emulated = device->emulated,
        .note = solver->hardware.note.message,
        .start = solver->systems > 1 ? BH_START_COARSE : BH_START_ZERO,
    };
    bh_choose_cycle(solver, false);
    solver->result.history = solver->progress.history;
}

const bh_info *bh_get_info(const bh_solver *solver) {
    return &solver->info;
}

const bh_result *bh_get_result(const bh_solver *solver) {
    return &solver->result;
}

const bh_level_info *bh_get_level(const bh_solver *solver, int level) {
    return level >= 0 && level < solver->info.levels ? &solver->levels[level] : NULL;
}

const bh_timing *bh_get_timing(const bh_solver *solver, int level, bh_operation operation) {
    if (!bh_get_level(solver, level) || !bh_operation_name(operation)) return NULL;
    return &solver->mg.level[level].timing[operation];
}
