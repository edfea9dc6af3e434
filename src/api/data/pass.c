/* Tiles go in rounds. Pinned memory has two halves: while the threads work in one, the device adds
 * the last round's values from the other, and then fills it for the next round. */
#include "api/data/pass.h"

#include <stdatomic.h>
#include <string.h>

enum { ROUND_TILES = 512 };

typedef struct {
    int64_t first;
    int count;
    double *slot[ROUND_TILES]; /* in pinned memory, if that is used */
} Round;

typedef struct {
    bh_solver *solver;
    const Pass *pass;
    fenv_t environment; /* the caller's rounding, and no traps */
    double *pinned;     /* NULL if the threads reach the vectors themselves */
    int64_t half;
    Round last, now, next;
    atomic_int taken;
    wide results[ROUND_TILES][TILE_RESULTS];
    atomic_int failed; /* the first such tile of the round, or ROUND_TILES */
    atomic_flag failure_is_locked;
    bh_status status;
    bh_error cause;
} Run;

static Footprint footprint_of(const Pass *pass, int64_t index) {
    return pass->footprint ? pass->footprint(pass->job, index) : (Footprint){0};
}

static void plan_round(const Run *run, int64_t first, int side, Round *round) {
    round->first = first;
    round->count = (int)min64(run->pass->tiles - first, ROUND_TILES);
    int64_t used = 0;
    for (int t = 0; run->pinned && t < round->count; t++) {
        Footprint nodes = footprint_of(run->pass, first + t);
        round->slot[t] = run->pinned + side * run->half + used;
        used += max64(box_volume(nodes.read), box_volume(nodes.added));
        if (used > run->half) round->count = t;
    }
}

static void read_tile(const Run *run, Box nodes, double *values) {
    const Multigrid *mg = &run->solver->mg;
    if (!box_is_empty(nodes)) mg->backend->start_read(mg->device, run->pass->source, nodes, values);
}

static void add_tile(const Run *run, Box nodes, const double *values) {
    const Multigrid *mg = &run->solver->mg;
    if (!box_is_empty(nodes)) mg->backend->start_add(mg->device, run->pass->target, nodes, values);
}

static void start_copies(const Run *run) {
    if (!run->pinned) return;
    for (int t = 0; t < run->last.count; t++)
        add_tile(run, footprint_of(run->pass, run->last.first + t).added, run->last.slot[t]);
    for (int t = 0; t < run->next.count; t++)
        read_tile(run, footprint_of(run->pass, run->next.first + t).read, run->next.slot[t]);
}

static bh_status work_on_tile(Run *run, int t, TileScratch *scratch, bh_error *error) {
    const Pass *pass = run->pass;
    Tile tile = {run->now.first + t, footprint_of(pass, run->now.first + t), scratch,
                 memset(run->results[t], 0, sizeof run->results[t])};
    if (run->pinned)
        memcpy(scratch->nodal, run->now.slot[t], box_volume(tile.nodes.read) * sizeof(double));
    else
        read_tile(run, tile.nodes.read, scratch->nodal);
    BH_TRY(pass->work(pass->job, &tile, error));
    if (run->pinned)
        memcpy(run->now.slot[t], scratch->nodal, box_volume(tile.nodes.added) * sizeof(double));
    else
        add_tile(run, tile.nodes.added, scratch->nodal);
    return BH_OK;
}

static void note_failure(Run *run, int t, bh_status status, const bh_error *cause) {
    while (atomic_flag_test_and_set(&run->failure_is_locked)) continue;
    if (t < run->failed) {
        run->failed = t;
        run->status = status;
        run->cause = *cause;
    }
    atomic_flag_clear(&run->failure_is_locked);
}

/* Part 0 is the caller's thread, and only that talks to a device. */
static void take_tiles(int part, void *argument) {
    Run *run = argument;
    TileScratch *scratch = part == 0 ? run->solver->scratch : run->solver->crew.scratch + part - 1;
    if (part == 0) start_copies(run);
    fenv_t own;
    (void)fegetenv(&own);
    (void)fesetenv(&run->environment);
    for (int t = run->taken++; t < run->now.count && t < run->failed; t = run->taken++) {
        bh_error cause;
        bh_status status = work_on_tile(run, t, scratch, &cause);
        if (status != BH_OK) note_failure(run, t, status, &cause);
    }
    (void)fesetenv(&own);
}

static void run_round(Run *run, Pass *pass, int threads) {
    run->taken = 0;
    int parts = (int)min64(threads, run->now.count);
    if (parts > 1)
        bh_pool_run(run->solver->crew.pool, parts, take_tiles, run);
    else
        take_tiles(0, run);
    for (int t = 0; t < run->now.count && run->status == BH_OK; t++) {
        for (int r = 0; r < TILE_RESULTS; r++) pass->sums[r] += run->results[t][r];
        if (pass->collect) pass->collect(pass->job, run->now.first + t, run->results[t]);
    }
}

bh_status bh_run_pass(bh_solver *solver, Pass *pass, bh_error *error) {
    const Backend *backend = solver->mg.backend;
    int threads = pass->is_thread_safe && pass->tiles > 1 ? solver->crew.threads : 1;
    Run run = {solver, pass, .half = (int64_t)threads * TILE_VALUES, .failed = ROUND_TILES,
               .failure_is_locked = ATOMIC_FLAG_INIT};
    (void)fegetenv(&run.environment);
    if (backend->pin && pass->footprint) {
        run.pinned = backend->pin(solver->mg.device, 2 * run.half);
        if (!run.pinned) return backend->check(solver->mg.device, error);
    }
    plan_round(&run, 0, 0, &run.next);
    start_copies(&run);
    for (int side = 1; run.next.count > 0 && run.status == BH_OK; side = !side) {
        if (run.pinned) bh_finish_copies(solver);
        run.now = run.next;
        plan_round(&run, run.now.first + run.now.count, side, &run.next);
        run_round(&run, pass, threads);
        run.last = run.now;
    }
    if (run.status == BH_OK) start_copies(&run);
    if (run.pinned) bh_finish_copies(solver);
    if (run.status != BH_OK && error) *error = run.cause;
    return run.status;
}
