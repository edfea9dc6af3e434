#include <math.h>

#include "api/solver.h"
#include "backend/recorder.h"
#include "fem/cell_map.h"
#include "mg/replay.h"
#include "mg/restraint/restraint.h"

static const char *hardship(const bh_solver *solver) {
    const CellMap *map = solver->mesh.map;
    if (map && map->roughness > 1e12)
        return ", or grade less: the cells differ so much in size or rigidity that rounding "
               "hinders it";
    if (map && map->is_blurred) return ", since coarse meshes cannot follow this rigidity";
    return "";
}

static bh_status explain(const bh_solver *solver, Outcome outcome, bh_error *error) {
    const Progress *progress = &solver->progress;
    if (outcome == CONVERGED) return BH_OK;
    if (outcome == CANCELLED) return bh_team_check_cancelled(&solver->team, error);
    if (outcome == OUT_OF_RANGE)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "the solution would be beyond about 1e-120 to 1e120; choose other units");
    if (outcome == BROKE_DOWN)
        return BH_FAIL(error, BH_NOT_CONVERGED,
                       "not converged: the iteration broke down after %d steps; check that the "
                       "penalties are large enough and omega small enough, or use double precision",
                       progress->iterations);
    if (solver->options.method == BH_METHOD_FMG)
        return BH_FAIL(
            error, BH_NOT_CONVERGED,
            "not converged: a level of full multigrid ran out of iterations; allow more than %d",
            progress->max_iterations);
    return BH_FAIL(error, BH_NOT_CONVERGED,
                   "not converged: the estimate is %.2g after %d iteration%s, and tol is %g; allow "
                   "more iterations or a larger tol%s",
                   progress->history[progress->iterations], progress->iterations,
                   progress->iterations == 1 ? "" : "s", progress->tol, hardship(solver));
}

/* It bounds the worst case, and stems from the data, so a small tol alone is no reason to refuse.
 */
static bh_status check_doubt(bh_solver *solver, double doubt, bh_error *error) {
    if (doubt <= fmax(solver->options.tol, 1e-6)) return BH_OK;
    solver->result.converged = false;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "the plate is held so softly that the rounding of its data may change the "
                   "deflection by %.0e of itself; hold it more firmly%s",
                   doubt, doubt < 1 ? ", or raise tol" : "");
}

static double fractional_iterations(const Progress *progress) {
    double digits = log10(progress->history[0] / progress->history[progress->iterations]);
    return digits > 0 ? 8 * progress->iterations / digits : 0;
}

static Start prepare_start(bh_solver *solver) {
    bool given = solver->has_initial;
    solver->has_initial = false;
    if (given) return FROM_GIVEN;
    if (solver->info.start == BH_START_COARSE && solver->systems > 1) {
        bh_start_from_coarse(solver->system, &solver->progress);
        return FROM_COARSE;
    }
    if (solver->has_boundary_values) {
        bh_system_forget_solution(solver->system);
        return FROM_GIVEN;
    }
    bh_enter(&solver->mg, solver->mg.level, BH_OP_VECTOR);
    solver->mg.backend->zero(solver->mg.device, &solver->system->x);
    return FROM_ZERO;
}

static Outcome iterate(bh_solver *solver) {
    if (solver->options.method == BH_METHOD_FMG)
        return bh_full_multigrid(solver->system, &solver->progress);
    Start start = prepare_start(solver);
    Progress *progress = &solver->progress;
    Outcome outcome = solver->options.method == BH_METHOD_GMRES
                          ? bh_gmres(solver->system, &solver->gmres, start, progress)
                          : bh_flexible_cg(solver->system, start, progress);
    /* The coarse levels' digits count towards the first iteration. */
    if (start == FROM_COARSE && progress->iterations > 0) progress->history[0] = 1;
    return outcome;
}

static void hold_device(Device *device, bool held) {
    if (device->recorder) device->recorder->hold(device, held);
}

/* The caller's monitor may use another GPU. */
static void call_monitor(int iteration, double estimate, void *context) {
    bh_solver *solver = context;
    hold_device(solver->mg.device, false);
    solver->options.monitor(iteration, estimate, solver->options.monitor_context);
    hold_device(solver->mg.device, true);
}

bh_status bh_solve(bh_solver *solver, bh_error *error) {
    BH_HOLD_TRAPS;
    BH_TRY(bh_check_collective(solver, error));
    BH_TRY(bh_check_data(solver, error));
    double start = MPI_Wtime();
    System *system = solver->system;
    Progress *progress = &solver->progress;
    progress->monitor = solver->options.monitor ? call_monitor : NULL;
    progress->monitor_context = solver;
    progress->team = &solver->team;
    solver->team.cancelled = false;
    hold_device(solver->mg.device, true);
    bh_start_timing(&solver->mg);
    Restraint *restraint = system->restraint;
    if (restraint) bh_forget_reactions(system);
    Outcome outcome = iterate(solver);
    double doubt = restraint ? bh_finish_statics(system) : 0;
    solver->bending = restraint && restraint->motions > 0 ? &restraint->z : &system->x;
    bh_system_update_ghosts(system, &system->x);
    bh_stop_timing(&solver->mg);
    hold_device(solver->mg.device, false);
    solver->info.graphs = bh_replays_cycles(&solver->mg);
    solver->result = (bh_result){.converged = outcome == CONVERGED,
                                 .iterations = progress->iterations,
                                 .fractional_iterations = fractional_iterations(progress),
                                 .history = progress->history,
                                 .seconds = MPI_Wtime() - start,
                                 .cycles = solver->mg.cycles};
    /* Kernels multiply stale entries of this vector by zero, so no NaN may stay in it. */
    if (outcome == BROKE_DOWN)
        for (int l = 0; l < solver->mg.levels; l++)
            solver->mg.backend->zero(solver->mg.device, &solver->mg.level[l].residual);

    bh_error cause;
    BH_TRY(bh_conclude(solver, BH_OK, &cause, error));
    BH_TRY(explain(solver, outcome, error));
    return check_doubt(solver, doubt, error);
}
