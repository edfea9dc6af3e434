#include <math.h>

#include "api/solver.h"
#include "mg/replay.h"

void bh_choose_cycle(bh_solver *solver, bool rough_data) {
    Cycle *cycle = &solver->mg.cycle;
    Strategy strategy =
        bh_choose_strategy(&solver->options, &solver->mesh, &solver->form, rough_data);
    *cycle = strategy.cycle;
    cycle->lacks_compression = isfinite(solver->buckling_factor);
    cycle->shortfall /= 1 - 1 / solver->buckling_factor;
    solver->info.start = strategy.start;
    solver->info.cycle = is_lean(cycle->shape) ? BH_CYCLE_LEAN : BH_CYCLE_V;
    for (int l = 0; l < solver->hierarchy.levels; l++)
        solver->levels[l] = bh_level_info_of(cycle, &solver->hierarchy, l);
}

void bh_fill_info(bh_solver *solver) {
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
        .timers = solver->mg.replays->timed,
        .note = solver->hardware.note.message,
    };
    bh_choose_cycle(solver, false);
    solver->result.history = solver->progress.history;
}

const bh_info *bh_get_info(const bh_solver *solver) {
    return solver ? &solver->info : NULL;
}

const bh_result *bh_get_result(const bh_solver *solver) {
    return solver ? &solver->result : NULL;
}

const bh_level_info *bh_get_level(const bh_solver *solver, int level) {
    return solver && level >= 0 && level < solver->info.levels ? &solver->levels[level] : NULL;
}

const bh_timing *bh_get_timing(const bh_solver *solver, int level, bh_operation operation) {
    if (!bh_get_level(solver, level) || !bh_operation_name(operation)) return NULL;
    return &solver->mg.level[level].timing[operation];
}
