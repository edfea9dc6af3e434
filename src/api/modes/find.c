/* Makes the solver that suits a question, and judges the answer. */
#include <math.h>

#include "api/modes/modes.h"
#include "api/results/plate.h"
#include "backend/recorder.h"
#include "comm/resources.h"
#include "mg/restraint/restraint.h"

static bh_status check_enough(double unknowns, int count, bh_error *error) {
    if (count <= unknowns) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT, "the mesh has only %.0f modes; use more cells",
                   fmax(0, unknowns));
}

static bh_status check_count(const bh_options *options, int count, bh_error *error) {
    if (count < 1 || count > BH_MOST_MODES)
        return BH_FAIL(error, BH_BAD_INPUT, "the count of modes is %d; choose a value from 1 to %d",
                       count, BH_MOST_MODES);
    Mesh mesh = bh_mesh_of(options);
    Box nodes = mesh_owned_unknowns(&mesh, mesh_cells(&mesh));
    double unknowns = 1;
    FOR_AXES (a) unknowns *= (double)box_extent(nodes, a);
    return check_enough(unknowns - (double)count_rigid_supports(options), count, error);
}

/* A mass operator leaves out the map of the foundation. */
static Operator make_mass(bh_solver *solver, double unit, const Mesh *mesh) {
    Form scaled = solver->form;
    scaled.rigidity /= unit;
    scaled.foundation /= unit;
    FOR_AXES (a) scaled.tension[a] /= unit;
    return bh_make_mass(&solver->store, &solver->basis, &scaled, mesh);
}

/* Divided by the scale of the level's matrix. */
static Operator make_g(bh_solver *solver, const Question *question, const Mesh *mesh) {
    if (mesh->varies && !question->buckles && !question->follows_thickness)
        return make_mass(solver, question->unit, mesh);
    Weights weights = {0};
    wide factor = question->unit / bh_form_weights(&solver->form, mesh).scale;
    for (int a = 0; a < mesh->dim; a++) factor *= (wide)mesh->axis[a].size / mesh->axis[a].cells;
    for (int a = 0; a < mesh->dim; a++) {
        wide h = (wide)mesh->axis[a].size / mesh->axis[a].cells;
        weights.axis[a].tension = factor * question->compression[a] / (h * h);
        weights.axis[a].foundation = question->buckles ? 0 : factor;
    }
    return bh_make_operator(&solver->store, &solver->basis, &(Form){0}, mesh, &weights, FLOAT64);
}

static bh_status allocate(bh_solver *solver, const Question *question, const LevelPlan *plans,
                          bh_modes **made, bh_error *error) {
    Store *store = &solver->store;
    int64_t freedoms = bh_count_freedoms(solver, 0);
    BH_TRY(check_enough((double)freedoms, question->count, error));
    int count = question->count, size = (int)min64(count + 4 + count / 8, freedoms);
    int64_t unknowns = 0;
    for (int l = 0; l < solver->systems; l++)
        unknowns = max64(unknowns, box_volume(solver->mg.level[l].unknowns));
    double bytes = (double)unknowns * size * VECTORS_PER_PAIR * FLOAT64;
    if (!solver->mg.backend->upload) BH_TRY(bh_check_host_memory(&solver->team, bytes, error));
    bh_modes *modes = *made = bh_store_host(store, 1, sizeof *modes);
    if (modes) {
        modes->solver = solver;
        modes->question = *question;
        modes->block = bh_make_block(store, count, size, unknowns);
        modes->tile = bh_store_host(store, MODE_TILE_NODES, sizeof *modes->tile);
        for (int l = 0; l < solver->systems; l++)
            modes->g[l] = make_g(solver, question, &plans[l].mesh);
    }
    for (System *s = solver->system; s < solver->system + solver->systems && s->restraint; s++)
        bh_prepare_confinement(s, store);
    if (modes && !store->exhausted) return BH_OK;
    return BH_FAIL(error, BH_OUT_OF_MEMORY,
                   "rank %d ran out of memory: the modes need %.3g GB on %s; use fewer modes or "
                   "cells, or more ranks",
                   solver->team.rank, bytes / 1e9, solver->mg.device->name);
}

static bh_status explain(const bh_modes *modes, Outcome outcome, bh_error *error) {
    int last = modes->question.count - 1;
    const double *values = modes->block.ritz.values;
    if (outcome == BROKE_DOWN)
        return BH_FAIL(error, BH_NOT_CONVERGED,
                       "not converged: the iteration broke down; check that the penalties are "
                       "large enough, or use double precision");
    if (outcome != CONVERGED)
        return BH_FAIL(error, BH_NOT_CONVERGED,
                       "not converged: the modes are not within tol after %d iterations; allow "
                       "more iterations or a larger tol",
                       modes->block.iterations);
    if (values[last] > 0) return BH_OK;
    return BH_FAIL(error, BH_BAD_INPUT,
                   "this mesh is too coarse to buckle in that many shapes; use more cells");
}

static bh_status answer(bh_solver *solver, Question *question, bh_modes **modes, bh_error *error) {
    Arguments arguments = {0};
    bh_digest(&arguments, (double[]){question->count, question->mass, question->foundation}, 3);
    bh_digest(&arguments, question->compression, 3);
    BH_TRY(
        bh_agree_on_arguments(solver, &arguments, "counts, masses, forces or foundations", error));
    bh_error cause;
    BH_TRY(bh_conclude(solver, bh_complete_question(solver, question, &cause), &cause, error));
    LevelPlan *plans = solver->hierarchy.level;
    if (question->follows_thickness) BH_TRY(bh_map_masses(solver, &plans, error));
    BH_TRY(bh_conclude(solver, allocate(solver, question, plans, modes, &cause), &cause, error));
    if (!*modes) return BH_OUT_OF_MEMORY;
    Device *device = solver->mg.device;
    if (device->recorder) device->recorder->hold(device, true);
    Outcome outcome = bh_search_modes(*modes);
    if (solver->system->restraint) bh_forget_reactions(solver->system); /* a shape has none */
    if (device->recorder) device->recorder->hold(device, false);
    BH_TRY(bh_conclude(solver, BH_OK, &cause, error));
    BH_TRY(bh_team_check_cancelled(&solver->team, error));
    return explain(*modes, outcome, error);
}

static bh_status find(MPI_Comm comm, const bh_options *given, Question question,
                      const double *compression, bh_modes **modes, bh_error *error) {
    if (modes) *modes = NULL;
    Team team;
    BH_TRY(bh_team_open(comm, &team, error));
    bh_options options;
    bh_error cause;
    bh_status status = bh_pose_question(given, compression, &question, &options, &cause);
    if (status == BH_OK) status = check_count(&options, question.count, &cause);
    if (!modes) status = BH_FAIL(&cause, BH_BAD_INPUT, "pass the address of a bh_modes pointer");
    status = bh_team_agree(&team, status, &cause);
    bh_team_close(&team);
    if (!modes || status != BH_OK) return BH_FAIL(error, status, "%s", cause.message);

    options.struct_size = sizeof options;
    options.method = BH_METHOD_CG;
    options.start = BH_START_COARSE; /* which gives every level a system */
    bh_solver *solver;
    Shift shift = {question.is_shifted, .follows_thickness = question.follows_thickness};
    BH_TRY(bh_create_solver(comm, &options, shift, &solver, error));
    if (!question.buckles) bh_restate_foundation(solver, question.foundation);
    status = answer(solver, &question, modes, error);
    if (status == BH_OK || status == BH_NOT_CONVERGED) return status;
    bh_destroy(solver);
    *modes = NULL;
    return status;
}

bh_status bh_find_vibrations(MPI_Comm comm, const bh_options *options, int count, double mass,
                             bh_modes **modes, bh_error *error) {
    BH_HOLD_TRAPS;
    return find(comm, options, (Question){.count = count, .mass = mass}, NULL, modes, error);
}

bh_status bh_find_vibrations_by_thickness(MPI_Comm comm, const bh_options *options, int count,
                                          double mass, bh_modes **modes, bh_error *error) {
    BH_HOLD_TRAPS;
    Question question = {.follows_thickness = true, .count = count, .mass = mass};
    return find(comm, options, question, NULL, modes, error);
}

bh_status bh_find_buckling(MPI_Comm comm, const bh_options *options, int count,
                           const double compression[3], bh_modes **modes, bh_error *error) {
    BH_HOLD_TRAPS;
    return find(comm, options, (Question){.buckles = true, .count = count}, compression, modes,
                error);
}

void bh_destroy_modes(bh_modes *modes) {
    if (modes) bh_destroy(modes->solver);
}

const bh_spectrum *bh_get_spectrum(const bh_modes *modes) {
    return modes ? &modes->spectrum : NULL;
}
