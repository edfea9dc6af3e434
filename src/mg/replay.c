#include "mg/replay.h"

#include "backend/recorder.h"
#include "base/error.h"

/* Every rank has the same list. */
struct Replay {
    Task task;
    Multigrid *mg;
    Recording *recording; /* NULL if the task needs the host */
    Replay *older;
    bh_timing counts[][OPERATIONS]; /* of one run, by level */
};

static size_t replay_bytes(int levels) {
    return sizeof(Replay) + levels * sizeof(bh_timing[OPERATIONS]);
}

/* A level has a few shapes of cycle and two products. */
void bh_reserve_replays(Replays *replays, Store *store, int levels) {
    replays->spare = (int)min64(8 * (levels + 1), MOST_RECORDINGS);
    replays->room = bh_store_host(store, replays->spare, replay_bytes(levels));
}

static bool same_shape(Shape a, Shape b) {
    return a.unsmoothed_levels == b.unsmoothed_levels && a.corrects_twice == b.corrects_twice &&
           a.symmetric == b.symmetric;
}

static bool same_smoother(const Smoother *a, const Smoother *b) {
    return a->kind == b->kind && a->steps == b->steps && a->omega == b->omega &&
           a->staggered == b->staggered && a->backwards == b->backwards;
}

static const Replay *find(const Replays *replays, const Task *task) {
    for (const Replay *replay = replays->newest; replay; replay = replay->older) {
        const Task *known = &replay->task;
        if (known->issue == task->issue && known->subject == task->subject &&
            same_shape(known->shape, task->shape) &&
            same_smoother(&known->smoother, &task->smoother))
            return replay;
    }
    return NULL;
}

static void swap_counts(Multigrid *mg, Replay *replay) {
    for (int l = 0; l < mg->levels; l++)
        for (int op = 0; op < OPERATIONS; op++) {
            bh_timing kept = mg->level[l].timing[op];
            mg->level[l].timing[op] = replay->counts[l][op];
            replay->counts[l][op] = kept;
        }
}

static void book_counts(Multigrid *mg, const Replay *replay) {
    for (int l = 0; mg->timing && l < mg->levels; l++)
        for (int op = 0; op < OPERATIONS; op++) {
            bh_timing *total = &mg->level[l].timing[op];
            total->calls += replay->counts[l][op].calls;
            total->messages += replay->counts[l][op].messages;
            total->bytes += replay->counts[l][op].bytes;
        }
}

static void issue_as(Replay *replay, bool counted) {
    Multigrid *mg = replay->mg;
    bool timing = mg->timing;
    mg->timing = counted;
    replay->task.issue(mg, &replay->task);
    mg->timing = timing;
}

static void run_and_count(Multigrid *mg, Replay *replay) {
    swap_counts(mg, replay);
    issue_as(replay, true);
    swap_counts(mg, replay);
    book_counts(mg, replay);
}

static void issue_uncounted(void *replay) {
    issue_as(replay, false);
}

static bool needs_a_host(Multigrid *mg, const Replay *replay) {
    if (mg->device->recorder->takes_exchanges(mg->device)) return false;
    double exchanges = 0;
    for (int l = 0; l < mg->levels; l++)
        exchanges +=
            (double)(replay->counts[l][BH_OP_HALO].calls + replay->counts[l][BH_OP_GATHER].calls);
    bh_team_sum(mg->team, &exchanges, 1);
    return exchanges > 0;
}

void bh_note_no_graphs(Multigrid *mg, const char *cause) {
    bh_error earlier = *mg->replays->note;
    bh_describe(mg->replays->note, "%s%srunning without graphs: %s", earlier.message,
                *earlier.message ? "; " : "", cause);
}

/* The first run is a plain one: it loads kernels and connects peers, which a recording cannot. */
static void run_and_record(Multigrid *mg, const Task *task) {
    Replays *replays = mg->replays;
    Replay *replay = (Replay *)(replays->room + --replays->spare * replay_bytes(mg->levels));
    *replay = (Replay){.task = *task, .mg = mg, .older = replays->newest};
    replays->newest = replay;
    run_and_count(mg, replay);
    bh_error cause;
    bh_status status = BH_OK;
    if (!needs_a_host(mg, replay))
        status = mg->device->recorder->record(mg->device, issue_uncounted, replay,
                                              &replay->recording, &cause);
    if (bh_team_agree(mg->team, status, &cause) == BH_OK) return;
    bh_close_replays(mg);
    bh_note_no_graphs(mg, cause.message);
}

void bh_run_task(Multigrid *mg, const Task *task) {
    const Replay *replay = find(mg->replays, task);
    if (!replay && mg->replays->enabled && mg->replays->spare > 0)
        run_and_record(mg, task);
    else if (replay && replay->recording &&
             mg->device->recorder->replay(mg->device, replay->recording))
        book_counts(mg, replay);
    else
        task->issue(mg, task);
}

void bh_close_replays(Multigrid *mg) {
    Replays *replays = mg->replays;
    if (!replays || !replays->enabled) return;
    replays->enabled = false;
    mg->device->recorder->discard_all(mg->device);
    replays->newest = NULL;
}

static void issue_cycle(Multigrid *mg, const Task *task) {
    bh_issue_cycle(mg, task->subject, task->shape);
}

bool bh_replays_cycles(const Multigrid *mg) {
    for (const Replay *replay = mg->replays->newest; replay; replay = replay->older)
        if (replay->task.subject == mg->level) return replay->recording != NULL;
    return false;
}

void bh_shaped_cycle(Multigrid *mg, Level *level, Shape shape) {
    mg->cycles += level->index == 0;
    bh_run_task(mg, &(Task){issue_cycle, level, shape, mg->cycle.smoother});
}

void bh_vcycle(Multigrid *mg, Level *level) {
    bh_shaped_cycle(mg, level, mg->cycle.shape);
}
