/* Makes and destroys a solver. After each step that can fail on one rank, all ranks agree. */
#include <limits.h>
#include <stdlib.h>

#include "api/maps/levels.h"
#include "api/maps/parts.h"
#include "api/modes/stability.h"
#include "api/results/plate.h"
#include "api/supports.h"
#include "comm/resources.h"
#include "mg/replay.h"

bh_status bh_conclude(bh_solver *solver, bh_status status, bh_error *cause, bh_error *error) {
    Device *device = solver->mg.device;
    bh_status of_device = device ? device->backend->check(device, cause) : BH_OK;
    status = bh_team_agree(&solver->team, of_device != BH_OK ? of_device : status, cause);
    if (status != BH_OK && error) *error = *cause;
    return status;
}

static bh_status open_hardware(bh_solver *solver, bh_error *error) {
    bh_status status = bh_open_hardware(&solver->team, &solver->options, &solver->hardware, error);
    solver->mg.team = &solver->team;
    solver->mg.device = solver->store.device = solver->hardware.device;
    solver->mg.transport = solver->hardware.transport;
    return status;
}

static void note_double_cycle(bh_solver *solver, const char *cause) {
    bh_error *note = &solver->hardware.note, earlier = *note;
    (void)BH_FAIL(note, BH_OK, "%s%sthe cycle runs in double precision, since %s", earlier.message,
                  *earlier.message ? "; " : "", cause);
}

static bh_status plan_levels(bh_solver *solver, bh_error *error) {
    const bh_options *options = &solver->options;
    double gather_below = solver->mg.device->backend->gather_below;
    BH_TRY(bh_lay_out(options, solver->team.ranks, gather_below, &solver->hierarchy, error));
    if (solver->mesh.varies) {
        BH_TRY(bh_find_parts(solver, error));
        BH_TRY(bh_map_finest(solver, error));
        BH_TRY(bh_hold_parts(solver, error));
        BH_TRY(bh_map_coarser(
            solver, options->gather_below > 0 ? options->gather_below : gather_below, error));
    }
    if (options->precision == BH_PRECISION_MIXED &&
        bh_needs_double_cycle(&solver->mesh, &solver->form)) {
        solver->options.precision = BH_PRECISION_DOUBLE;
        note_double_cycle(solver, "the cells differ much in size or rigidity");
    }
    solver->systems = bh_count_systems(options, &solver->hierarchy);
    solver->mg.cycle = bh_choose_strategy(options, &solver->mesh, &solver->form, false).cycle;
    return BH_OK;
}

static double bytes_needed(const bh_solver *solver) {
    return bh_vector_bytes(&solver->options, &solver->form, &solver->hierarchy, solver->team.rank);
}

/* A device with memory of its own refuses at once what it cannot give. */
static bh_status check_memory(bh_solver *solver, bh_error *error) {
    if (solver->mg.device->backend->upload) return BH_OK;
    return bh_check_host_memory(&solver->team, bytes_needed(solver), error);
}

/* Timers rule out replays, so a device that can replay has them off by default. */
static Replays *choose_replays(bh_solver *solver) {
    const bh_options *options = &solver->options;
    bool can_record = solver->mg.device->recorder != NULL;
    bool timed = options->timers == BH_TIMERS_AUTO ? !can_record : options->timers == BH_TIMERS_ON;
    Replays *replays = bh_store_host(&solver->store, 1, sizeof *replays);
    if (replays)
        *replays =
            (Replays){.timed = timed,
                      .enabled = can_record && !timed && options->launch != BH_LAUNCH_KERNELS,
                      .note = &solver->hardware.note};
    if (replays && replays->enabled)
        bh_reserve_replays(replays, &solver->store, solver->hierarchy.levels);
    return replays;
}

static bh_status build(bh_solver *solver, bh_error *error) {
    Store *store = &solver->store;
    Multigrid *mg = &solver->mg;
    const bh_options *options = &solver->options;
    mg->replays = choose_replays(solver);
    BH_TRY(bh_multigrid_build(mg, store, &solver->hierarchy, &solver->basis, &solver->form, error));
    solver->system = bh_build_systems(mg, store, &solver->basis, &solver->form, solver->systems);
    if (!store->exhausted && options->method == BH_METHOD_GMRES)
        solver->gmres = bh_make_gmres_space(store, solver->system, options->restart);
    solver->mass = bh_make_mass(store, &solver->basis, &solver->form, &solver->mesh);
    solver->stiffness = bh_make_stiffness(store, &solver->basis, &solver->form, &solver->mesh);
    mg->transport->reserve(mg->transport, store);
    if (!store->exhausted && mg->backend->reserve)
        store->bytes += mg->backend->reserve(mg->device, box_volume(mg->level->x.nodes));
    if (!store->exhausted) {
        bh_build_supports(solver);
        solver->bending = &solver->system->x;
    }
    solver->scratch = bh_store_host(store, 1, sizeof *solver->scratch);
    solver->progress = (Progress){
        .rule = options->stop == BH_STOP_ERROR ? UNTIL_ERROR : UNTIL_RESIDUAL,
        .tol = options->tol,
        .max_iterations = options->max_iterations,
        .history = bh_store_host(store, options->max_iterations + 1, sizeof(double)),
    };
    if (store->exhausted)
        return BH_FAIL(
            error, BH_OUT_OF_MEMORY,
            "rank %d ran out of memory: it needs %.3g GB on %s; use fewer cells, a lower "
            "degree or more ranks, or raise ulimit -v",
            solver->team.rank, bytes_needed(solver) / 1e9, mg->device->name);
    if (mg->transport->longest > INT_MAX)
        return BH_FAIL(error, BH_BAD_INPUT,
                       "a halo is too long for one MPI message; use more ranks");
    return BH_OK;
}

static bh_status reach_peers(bh_solver *solver, bh_error *error) {
    bh_status status = bh_reach_peers(&solver->team, solver->options.transport, &solver->hardware,
                                      &solver->store, error);
    solver->mg.transport = solver->hardware.transport;
    if (status == BH_OK) bh_fill_info(solver);
    return status;
}

/* A cycle on zeros, so that what happens only once is part of the set-up, and can fail there. */
static bh_status rehearse(bh_solver *solver, bh_error *error) {
    (void)error;
    bh_prepare_crew(solver);
    if (!solver->mg.backend->starts_lazily) return BH_OK;
    bh_vcycle(&solver->mg, solver->mg.level);
    bh_system_apply(solver->system, &solver->system->p, NULL, &solver->system->q);
    bh_system_squared_norm(solver->system, &solver->system->q);
    solver->info.graphs = bh_replays_cycles(&solver->mg);
    if (solver->options.launch == BH_LAUNCH_GRAPH && solver->mg.replays->enabled &&
        !solver->info.graphs)
        bh_note_no_graphs(&solver->mg, "the host must take part in an exchange by MPI");
    return BH_OK;
}

static bh_status set_up(bh_solver *solver, bh_error *error) {
    const bh_options *options = &solver->options;
    solver->mesh = bh_mesh_of(options);
    solver->form = bh_form_of(options);
    bh_basis_init(&solver->basis, options->degree);
    FOR_AXES (a)
        for (int d = 0; d < 3; d++)
            solver->at_nodes[a][d] =
                bh_sample_at(&solver->basis.at_nodes, &solver->mesh, (Box){.hi = {1, 1, 1}}, a, d);

    bh_status (*const steps[])(bh_solver *, bh_error *) = {
        bh_check_stability, open_hardware, plan_levels, check_memory,       build,
        bh_survey_plate,    reach_peers,   rehearse,    bh_measure_supports};
    bh_error cause;
    for (size_t s = 0; s < sizeof steps / sizeof *steps; s++) {
        BH_TRY(bh_conclude(solver, steps[s](solver, &cause), &cause, error));
        if (bh_team_poll(&solver->team)) return bh_team_check_cancelled(&solver->team, error);
    }
    return BH_OK;
}

/* Sets *retry if it fails for want of a cycle in double precision. */
static bh_status create(MPI_Comm comm, const bh_options *options, Shift shift, bh_solver **solver,
                        bool *retry, bh_error *error) {
    if (solver) *solver = NULL;
    Team team;
    BH_TRY(bh_team_open(comm, &team, error));
    bh_solver *made = calloc(1, sizeof *made);
    bh_error cause;
    bh_status status = made ? bh_read_options(options, &made->options, &cause)
                            : BH_FAIL(&cause, BH_OUT_OF_MEMORY, "out of memory; free some");
    if (!solver) status = BH_FAIL(&cause, BH_BAD_INPUT, "pass the address of a bh_solver pointer");
    status = bh_team_agree(&team, status, &cause);
    if (made && status == BH_OK) status = bh_agree_on_options(&team, &made->options, &cause);
    if (!made || !solver || status != BH_OK) {
        free(made);
        bh_team_close(&team);
        return BH_FAIL(error, status, "%s", cause.message);
    }
    bh_team_allow_cancelling(&team, made->options.cancel, made->options.cancel_context);
    made->team = team;
    made->shift = shift;
    if (*retry) made->options.precision = BH_PRECISION_DOUBLE;
    status = set_up(made, error);
    if (status == BH_OK && *retry) note_double_cycle(made, "supports are close together");
    *retry = made->needs_double;
    if (status == BH_OK)
        *solver = made;
    else
        bh_destroy(made);
    return status;
}

bh_status bh_create_solver(MPI_Comm comm, const bh_options *options, Shift shift,
                           bh_solver **solver, bh_error *error) {
    bool retry = false;
    bh_error cause;
    bh_status status = create(comm, options, shift, solver, &retry, &cause);
    if (retry) status = create(comm, options, shift, solver, &retry, &cause);
    if (status != BH_OK && error) *error = cause;
    return status;
}

bh_status bh_create(MPI_Comm comm, const bh_options *options, bh_solver **solver, bh_error *error) {
    BH_HOLD_TRAPS;
    return bh_create_solver(comm, options, (Shift){0}, solver, error);
}

void bh_destroy(bh_solver *solver) {
    if (!solver) return;
    BH_HOLD_TRAPS;
    Multigrid *mg = &solver->mg;
    bh_close_replays(mg);
    if (mg->transport) mg->transport->close(mg->transport);
    bh_store_free(&solver->store);
    if (mg->device) mg->device->backend->close(mg->device);
    bh_team_close(&solver->team);
    free(solver);
}
