#include "api/accuracy/differences.h"

#include <math.h>
#include <string.h>

#include "api/accuracy/stress_loads.h"
#include "api/accuracy/top_modes.h"
#include "api/accuracy/within_cells.h"
#include "mg/restraint/restraint.h"

enum { ITERATIONS_PER_CYCLE = 15, MOST_CYCLES = 4 };

static void zero(bh_solver *solver, Vector *vector) {
    solver->mg.backend->zero(solver->mg.device, vector);
}

/* Both take the residual in q. */
static void correct(System *system) {
    double norm = sqrt(bh_system_squared_norm(system, &system->q));
    if (!isnormal(norm)) return;
    double scale = ldexp(1, -ilogb(norm));
    bh_system_combine(system, scale, &system->q, 0, &system->level->b);
    bh_shaped_cycle(system->mg, system->level, system->mg->cycle.shape);
    bh_system_combine(system, 1 / scale, &system->level->x, 1, &system->p);
}

static void correct_on_supports(System *system) {
    Restraint *re = system->restraint;
    memset(re->change, 0, re->statics * sizeof *re->change);
    bh_read_points_and_faces(system, &re->points, &system->p, re->change);
    bh_find_resultants(system, &system->r, re->change + re->supports);
    bh_restrained_cycle(system, &system->q, &system->r);
    bh_add_motions(system, re->change, &system->r);
    bh_system_combine(system, 1, &system->r, 1, &system->p);
}

/* One cycle gives a digit, unless the solve was slow. */
static void cycle_on_load(bh_solver *solver) {
    System *system = solver->system;
    int64_t cycles = min64(1 + solver->result.iterations / ITERATIONS_PER_CYCLE, MOST_CYCLES);
    for (int n = 0; n < (system->restraint ? 1 : cycles); n++) {
        bh_system_apply(system, &system->p, &system->r, &system->q);
        (system->restraint ? correct_on_supports : correct)(system);
    }
    bh_system_update_ghosts(system, &system->p);
    /* This waits for the device, so that no rank goes on to MPI with its exchange still queued. */
    (void)bh_system_squared_norm(system, &system->p);
}

void bh_respond_to_load(bh_solver *solver) {
    System *system = solver->system;
    bh_close_seams(system, &system->q);
    zero(solver, &system->r);
    bh_system_combine(system, 1, &system->q, 0, &system->r);
    cycle_on_load(solver);
    zero(solver, &system->q);
}

static void put_top_modes_in_p(bh_solver *solver) {
    zero(solver, &solver->system->p);
    if (solver->mesh.degree > 2)
        bh_add_top_modes(solver, false, solver->bending, &solver->system->p);
}

/* With L the top modes, a lower degree lacks the load L^T A L u. Its answer is near L u. */
void bh_find_degree_difference(bh_solver *solver) {
    System *system = solver->system;
    if (solver->mesh.degree > 2) {
        put_top_modes_in_p(solver);
        bh_system_apply(system, &system->p, NULL, &system->q);
        bh_system_combine(system, 1, &system->q, 0, &system->p);
        bh_system_update_ghosts(system, &system->p);
    }
    zero(solver, &system->q);
    if (solver->mesh.degree > 2) bh_add_top_modes(solver, true, &system->p, &system->q);
    if (solver->mesh.degree == 2 || (solver->within_cells && solver->within_cells->rigidity_varies))
        bh_add_stress_load(solver, TOO_STIFF, &system->q);
    put_top_modes_in_p(solver);
    bh_respond_to_load(solver);
}

void bh_find_sampling_difference(bh_solver *solver) {
    zero(solver, &solver->system->p);
    zero(solver, &solver->system->q);
    bh_add_stress_load(solver, COEFFICIENT_SLOPES, &solver->system->q);
    bh_respond_to_load(solver);
}
