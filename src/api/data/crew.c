#include <string.h>

#include "api/solver.h"
#include "comm/resources.h"

/* A back end that pins memory computes elsewhere, and leaves the rank's cores idle. */
static int count_threads(bh_solver *solver) {
    int threads =
        solver->mg.backend->pin ? bh_default_threads(&solver->team) : solver->mg.device->threads;
    return solver->options.threads > 0 ? solver->options.threads : threads;
}

void bh_prepare_crew(bh_solver *solver) {
    const Backend *backend = solver->mg.backend;
    Crew *crew = &solver->crew;
    crew->threads = count_threads(solver);
    if (crew->threads > 1) crew->pool = backend->host_threads(solver->mg.device, &crew->threads);
    if (crew->pool && crew->threads > 1) {
        crew->scratch = bh_store_host(&solver->store, crew->threads - 1, sizeof *crew->scratch);
        solver->store.exhausted = false; /* one thread can do it all */
    }
    if (!crew->scratch) crew->threads = 1;
    if (backend->pin) backend->pin(solver->mg.device, 2 * (int64_t)crew->threads * TILE_VALUES);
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
