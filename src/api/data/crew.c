#include <string.h>

#include "api/solver.h"
#include "comm/resources.h"

void bh_count_threads(bh_solver *solver) {
    Crew *crew = &solver->crew;
    if (crew->threads > 0) return;
    /* A back end that pins memory computes elsewhere, and leaves the rank's cores idle. */
    crew->threads =
        solver->mg.backend->pin ? bh_default_threads(&solver->team) : solver->mg.device->threads;
    if (solver->options.threads > 0) crew->threads = solver->options.threads;
}

int bh_start_threads(bh_solver *solver) {
    Crew *crew = &solver->crew;
    if (crew->threads <= 1) return 1;
    if (crew->scratch) return crew->threads;
    crew->pool = solver->mg.backend->host_threads(solver->mg.device, &crew->threads);
    if (crew->pool && crew->threads > 1 && !solver->store.exhausted) {
        crew->scratch = bh_store_host(&solver->store, crew->threads - 1, sizeof *crew->scratch);
        solver->store.exhausted = false; /* one thread can do it all */
    }
    if (!crew->scratch) crew->threads = 1;
    return crew->threads;
}

void bh_prepare_crew(bh_solver *solver) {
    int64_t threads = bh_start_threads(solver);
    if (solver->mg.backend->pin)
        solver->mg.backend->pin(solver->mg.device, 2 * threads * TILE_VALUES);
}

void bh_add_tile(bh_solver *solver, Vector *vector, Box nodes, const double *values) {
    enum { ROOM = 2 * TILE_VALUES };
    const Backend *backend = solver->mg.backend;
    Device *device = solver->mg.device;
    if (!backend->pin) {
        backend->add(device, vector, nodes, values);
        return;
    }
    double *pinned = backend->pin(device, ROOM);
    if (!pinned) return; /* the device reports it */
    int64_t count = box_volume(nodes);
    if (solver->crew.in_flight + count > ROOM) bh_finish_copies(solver);
    pinned += solver->crew.in_flight;
    solver->crew.in_flight += count;
    backend->start_add(device, vector, nodes, memcpy(pinned, values, count * sizeof *values));
}

void bh_finish_copies(bh_solver *solver) {
    if (solver->mg.backend->finish) solver->mg.backend->finish(solver->mg.device);
    solver->crew.in_flight = 0;
}
